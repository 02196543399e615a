"""The files in which Numba keeps one kernel.

Numba runs whatever they hold, so a damaged byte could end the process or change a result. A checksum guards them.
"""

import hashlib
import time
from contextlib import suppress
from pathlib import Path

_NUMBAS_OWN = (".nbi", ".nbc")
_LONGEST_COMPILING = 600  # seconds


class SavedCode:
    def __init__(self, folder: Path, module: str, name: str, digest: str) -> None:
        file = module.rpartition(".")[2]
        self.folder = folder
        self._every_version = f"{file}.{self.label(name, '*')}"
        self._stem = f"{file}.{self.label(name, digest)}"
        self._seal, self._claim = folder / f"{self._stem}.sha256", folder / f"{self._stem}.compiling"

    @staticmethod
    def label(name: str, digest: str) -> str:
        """The name to give the function, which Numba puts into the names of its files."""
        return f"{name}__{digest}"

    def is_intact(self) -> bool:
        with suppress(OSError):
            return bool(self._files()) and self._seal.read_bytes() == self._checksum()
        return False

    def drop_unless_intact(self) -> None:
        """Raises OSError if damaged files have to stay."""
        for file in () if self.is_intact() else self._files():
            file.unlink(missing_ok=True)

    def claim(self) -> bool:
        """False if another process has lately begun to compile it. Raises OSError if that one never finished."""
        try:
            self._claim.touch(exist_ok=False)
        except FileExistsError:
            if not self.is_claimed():
                raise
            return False
        return True

    def is_claimed(self) -> bool:
        """Whether some process has lately begun to compile it, and has not finished."""
        with suppress(OSError):
            return time.time() - self._claim.stat().st_mtime <= _LONGEST_COMPILING
        return False

    def seal(self) -> None:
        """Vouches for the files as they are, and deletes those of earlier sources."""
        self._seal.write_bytes(self._checksum())
        self._claim.unlink(missing_ok=True)
        for file in self.folder.glob(self._every_version):
            if not file.name.startswith(self._stem):
                with suppress(OSError):
                    file.unlink()

    def _files(self) -> list[Path]:
        return sorted(file for file in self.folder.glob(f"{self._stem}*") if file.suffix in _NUMBAS_OWN)

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for file in self._files():
            digest.update(file.name.encode() + file.read_bytes())
        return digest.hexdigest().encode()
