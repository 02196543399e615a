"""Keeps what is slow to make in the user's cache folder."""

import hashlib
from collections.abc import Callable
from contextlib import suppress

import platformdirs

from techladder.errors import InputError
from techladder.files.atomic import write_files


def cached_bytes(name: str, make: Callable[[], bytes]) -> bytes:
    """The file `name`, which is made again if it is absent or damaged. It is not kept if it cannot be written."""
    try:
        path = platformdirs.user_cache_path("techladder") / name
    except (OSError, RuntimeError):  # the user has no home
        return make()
    seal = path.with_name(f"{path.name}.sha256")
    with suppress(OSError):
        content = path.read_bytes()
        if seal.read_bytes() == _checksum(content):
            return content
    content = make()
    with suppress(InputError):
        write_files(path.parent, {path.name: content, seal.name: _checksum(content)})
    return content


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
