"""A digest of all that a kernel's machine code depends on, found from the kernel itself and not from a list."""

import hashlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def source_digest(kernel: FunctionType, settings: str, forms: tuple[Any, ...] = ()) -> str:
    """Covers its own folder, every file that holds a function or class which it or `forms` reach, and their constants.

    Their bytecode counts too, since a file may have been edited after it was imported.
    """
    package = kernel.__module__.partition(".")[0]
    digest, files = hashlib.sha256(settings.encode()), set(Path(inspect.getfile(kernel)).parent.glob("*.py"))
    for thing in _reached((kernel, forms), package, set()):
        if isinstance(thing, FunctionType | type):
            files.add(Path(inspect.getfile(thing)))
        else:
            digest.update(_content(thing))
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def _reached(thing: Any, package: str, seen: set[Any]) -> Iterator[Any]:
    """`thing`, and the code and constants that it leads to within `package`."""
    thing = getattr(thing, "py_func", thing)  # of a function under `njit`
    thing = inspect.unwrap(thing) if callable(thing) else thing  # the repr of a `cache` holds an address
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
