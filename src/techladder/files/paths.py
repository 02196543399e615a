"""Paths that a user gives, and what the system has against them."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from techladder.errors import Place, input_error

_LONGEST_NAME = 255  # characters, on Windows; other systems allow no more


@contextmanager
def path_errors(path: str | Path, place: Place | None = None) -> Iterator[None]:
    """Even asking whether a file exists can fail: its name may be too long, or its folder closed to the user."""
    try:
        yield
    except OSError as error:
        what = "this path" if place is None else f'"{path}"'
        raise input_error(place or str(path), f"{what} cannot be used: {error.strerror or error}.") from error


def user_path(path: str | Path, within: Path = Path(), place: Place | None = None) -> Path:
    """`path` with `~` expanded, if the system can look for it. It need not exist."""
    found = within / os.path.expanduser(path)  # noqa: PTH111, as Path's own fails on a name such as ~$costs.xlsx
    with path_errors(path, place), suppress(FileNotFoundError, NotADirectoryError):
        # Windows calls such a name merely missing, so it would be refused only after the work, when that is saved.
        if any(len(name) > _LONGEST_NAME for name in found.parts):
            raise OSError(errno.ENAMETOOLONG, "File name too long")
        try:
            found.stat()
        except ValueError as error:
            raise OSError("it holds a character that no file name can") from error
    return found
