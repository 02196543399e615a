"""Finished blocks on disk, so that an interrupted ensemble can go on."""

import errno
import io
import logging
import shutil
import zipfile
import zlib
from pathlib import Path

import numpy as np

from techladder.analysis.blocks import Block
from techladder.errors import InputError
from techladder.files.atomic import write_files

log = logging.getLogger("techladder")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ABSENT_OR_DAMAGED = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)


class Store:
    """One run's blocks, in a folder named after all that they depend on. Without a `folder` it keeps nothing."""

    def __init__(self, folder: Path | None, fingerprint: str) -> None:
        self.folder = None if folder is None else folder / f".blocks-{fingerprint[:16]}"
        self._is_full = False

    def has(self, name: str) -> bool:
        return self.get(name) is not None

    def get(self, name: str) -> Block | None:
        if self.folder is None:
            return None
        try:
            with (self.folder / f"{name}.npz").open("rb") as file:
                if zipfile.ZipFile(file).testzip() is not None:
                    return None
                file.seek(0)
                return dict(np.load(file, allow_pickle=False))
        except _ABSENT_OR_DAMAGED:
            return None

    def put(self, name: str, block: Block) -> None:
        """A folder that cannot be written to at all is an error, since the result could not be saved there either."""
        if self.folder is None or self._is_full:
            return
        content = io.BytesIO()
        np.savez(content, **block)
        try:
            write_files(self.folder, {f"{name}.npz": content.getvalue()})
        except InputError as error:
            if getattr(error.__cause__, "errno", None) not in _NO_ROOM:
                raise
            self._is_full = True
            log.warning(f"There is no room for more blocks in {self.folder}. The run goes on, but saves no more.")

    def clear(self) -> None:
        if self.folder is not None:
            shutil.rmtree(self.folder, ignore_errors=True)
