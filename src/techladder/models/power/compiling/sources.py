"""A digest of all that a kernel's machine code depends on, found from the kernel itself and not from a list."""

import hashlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def source_digest(kernel: FunctionType, settings: str) -> str:
    """Covers every folder that holds a function or class which `kernel` reaches, and every constant that they read.

    Their bytecode counts too, since a file may have been edited after it was imported.
    """
    package = kernel.__module__.partition(".")[0]
    digest, folders = hashlib.sha256(settings.encode()), set()
    for thing in _reached(kernel, package, set()):
        if isinstance(thing, FunctionType | type):
            folders.add(Path(inspect.getfile(thing)).parent)
        else:
            digest.update(_content(thing))
    for folder in sorted(folders):
        for file in sorted(folder.glob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def _reached(thing: Any, package: str, seen: set[Any]) -> Iterator[Any]:
    """`thing`, and the code and constants that it leads to within `package`."""
    thing = getattr(thing, "py_func", thing)  # of a function under `njit`
    if isinstance(thing, tuple):
        for item in thing:
            yield from _reached(item, package, seen)
    elif isinstance(thing, ModuleType):
        return
    elif not callable(thing):
        yield thing
    elif str(getattr(thing, "__module__", "")).partition(".")[0] == package and thing not in seen:
        seen.add(thing)
        yield thing
        if isinstance(thing, FunctionType):
            closed_over = tuple(cell.cell_contents for cell in thing.__closure__ or ())
            used = (thing.__defaults__, closed_over, *_used(thing.__code__, thing.__globals__, package))
            yield from _reached(used, package, seen)


def _used(code: CodeType, scope: dict[str, Any], package: str) -> Iterator[Any]:
    """The bytecode, its literals, and whatever its names may stand for."""
    yield code.co_code
    for literal in code.co_consts:
        yield from _used(literal, scope, package) if isinstance(literal, CodeType) else [literal]
    for name in code.co_names:
        value = scope.get(name)
        yield name, value
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package:
            yield tuple(vars(value).get(attribute) for attribute in code.co_names)


def _content(constant: Any) -> bytes:
    if isinstance(constant, np.ndarray):  # its repr is rounded and cut short
        return f"{constant.dtype}{constant.shape}".encode() + constant.tobytes()
    if isinstance(constant, set | frozenset):  # its order differs between runs
        return repr(sorted(constant)).encode()
    return repr(constant).encode()
