"""The files in which Numba keeps one kernel.

Numba runs whatever they hold, so a damaged byte could end the process or change a result. A checksum guards them.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

_NUMBAS_OWN = (".nbi", ".nbc")


class SavedCode:
    def __init__(self, folder: Path, module: str, name: str, digest: str) -> None:
        file = module.rpartition(".")[2]
        self._folder = folder
        self._every_version = f"{file}.{self.label(name, '*')}"
        self._stem = f"{file}.{self.label(name, digest)}"
        self._seal = folder / f"{self._stem}.sha256"

    @staticmethod
    def label(name: str, digest: str) -> str:
        """The name to give the function, which Numba puts into the names of its files."""
        return f"{name}__{digest}"

    def drop_unless_intact(self) -> None:
        """Raises OSError if damaged files have to stay."""
        with suppress(OSError):
            if self._seal.read_bytes() == self._checksum():
                return
        for file in self._files():
            file.unlink(missing_ok=True)

    def seal(self) -> None:
        """Vouches for the files as they are, and deletes those of earlier sources."""
        self._seal.write_bytes(self._checksum())
        for file in self._folder.glob(self._every_version):
            if not file.name.startswith(self._stem):
                with suppress(OSError):
                    file.unlink()

    def _files(self) -> list[Path]:
        return sorted(file for file in self._folder.glob(f"{self._stem}*") if file.suffix in _NUMBAS_OWN)

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for file in self._files():
            digest.update(file.name.encode() + file.read_bytes())
        return digest.hexdigest().encode()
