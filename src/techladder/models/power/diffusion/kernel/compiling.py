"""Compiles a kernel once, and says so."""

import hashlib
import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache

from techladder.models.power.diffusion.kernel.maths import OPTIONS


def cached(entry: Callable[[str], Any], package: str, modules: str, *others: str) -> Any:
    """Numba checks only one file's date. It hashes a closure too, so `entry` closes over a digest of all the sources.

    Those are the files of this folder, the `modules` of `package`, and the modules that `others` name in full.
    """
    named = [sys.modules[name].__file__ for name in (*(f"{package}.{module}" for module in modules.split()), *others)]
    files = [*sorted(Path(__file__).parent.glob("*.py")), *(Path(file) for file in named if file)]
    function = entry(hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest())
    kernel = njit(**OPTIONS, no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):  # no folder can be written to
        kernel._cache = _Cache(function)
    return kernel


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first set up its whole compiler, for a third of a second. These kernels call nothing of it."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class _Announcer(event.Listener):
    def on_start(self, happening: Any) -> None:
        if happening.data["dispatcher"].py_func.__name__ == "run_blocks":
            message = "Compiling the diffusion engine. This happens once and takes up to a minute."
            logging.getLogger("techladder").info(message)

    def on_end(self, happening: Any) -> None:
        """Nothing to say: the result follows."""


event.register("numba:compile", _Announcer())
