"""Writes a set of files so that they appear whole or not at all."""

import os
import shutil
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from techladder.errors import input_error


def empty_folder(folder: str | Path) -> Path:
    """For files that the user will edit, so that none is ever written over."""
    folder = Path(folder).expanduser()
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise input_error(str(folder), "this already exists and is not an empty folder. Choose another name.")
    return folder


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Put `files` into `folder`. If any cannot be written, what was there before stays as it was."""
    created = [parent for parent in (folder, *folder.parents) if not parent.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _sweep(folder)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
            _stage(Path(staging), folder, files)
            _swap(Path(staging), folder, list(files))
    except OSError as error:
        for parent in created:
            with suppress(OSError):
                parent.rmdir()
        busy = " If a file there is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise input_error(str(folder), f"nothing was written: {error.strerror or error}.{busy}") from error


def _sweep(folder: Path) -> None:
    """Removes what a write that was killed has left. A younger folder may be that of a write under way."""
    for left in folder.glob(".writing-*"):
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > 3600:
                shutil.rmtree(left)


def _stage(staging: Path, folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        with (staging / f"new-{name}").open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if (folder / name).exists():
            try:
                os.link(folder / name, staging / f"old-{name}")
            except OSError:  # not every file system has links
                shutil.copy2(folder / name, staging / f"old-{name}")


def _swap(staging: Path, folder: Path, names: list[str]) -> None:
    """Windows refuses to replace a file that Excel has open, so the others may have to be put back."""
    done = []
    try:
        for name in names:
            (staging / f"new-{name}").replace(folder / name)
            done.append(name)
    except BaseException:
        for name in done:
            if (staging / f"old-{name}").exists():
                (staging / f"old-{name}").replace(folder / name)
            else:
                (folder / name).unlink()
        raise
