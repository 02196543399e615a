"""Compiles a kernel on first use, and keeps it on disk. No fault of that cache stops a run."""

import json
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event

from techladder.models.power.compiling.saved import SavedCode
from techladder.models.power.compiling.sources import source_digest

log = logging.getLogger("techladder")
_ADVICE = "Set NUMBA_CACHE_DIR to a folder that can be written to and has room."


def kernel(title: str, *, slow: bool = False, forms: tuple[Any, ...] = (), **options: Any) -> Callable[[Any], "Kernel"]:
    """Declares a function that Python calls, compiled with Numba's `options`. What it calls is compiled into it.

    `title` names it in messages, and a `slow` one says when it is being compiled. `forms` are the functions that
    Numba's `overload` puts in place of those that it calls.
    """
    return lambda function: Kernel(function, title, slow, forms, options)


class Kernel:
    def __init__(
        self, function: FunctionType, title: str, slow: bool, forms: tuple[Any, ...], options: dict[str, Any]
    ) -> None:
        self.function, self.title, self.slow, self.forms, self.options = function, title, slow, forms, options
        self.__doc__ = function.__doc__
        self._lock = threading.Lock()
        self._dispatcher: Any = None
        self._saved: SavedCode | None = None
        if slow:
            event.register("numba:compile", _OnCompiling(function, self._announce))

    def __call__(self, *arguments: Any) -> Any:
        if self._dispatcher is None:
            with self._lock:
                if self._dispatcher is None:  # another thread may have come first
                    self._open()
        dispatcher, known = self._dispatcher, len(self._dispatcher.overloads)
        try:
            found = dispatcher(*arguments)
        except OSError as error:  # from the cache, before any of the kernel has run
            self._warn_not_kept(error)
            if len(dispatcher.overloads) == known:  # it failed in reading; a failure in saving leaves the code ready
                self._go_without_cache()
            return self._dispatcher(*arguments)
        if len(dispatcher.overloads) > known and dispatcher.stats.cache_misses:
            self._seal()
        return found

    def saved_code(self) -> SavedCode | None:
        """Its files, which need not exist yet. None if Numba finds no folder to write to."""
        return self._located[0] if self._located else None

    @cached_property
    def _located(self) -> tuple[SavedCode, Any] | None:
        """Numba would notice edits to one file alone, so the name that it saves under tells all the sources."""
        settings = json.dumps(self.options, sort_keys=True, default=sorted)
        name, digest = self.function.__name__, source_digest(self.function, settings, self.forms)
        self.function.__qualname__ = SavedCode.label(name, digest)
        try:
            dispatcher = numba.njit(cache=True, **self.options)(self.function)
        except (RuntimeError, OSError):
            return None
        return SavedCode(Path(dispatcher.stats.cache_path), self.function.__module__, name, digest), dispatcher

    def _open(self) -> None:
        with suppress(OSError):  # damaged files cannot be deleted
            if self._located is not None:
                self._located[0].drop_unless_intact()
                self._saved, self._dispatcher = self._located
        if self._dispatcher is None:
            self._go_without_cache()

    def _go_without_cache(self) -> None:
        self._saved, self._dispatcher = None, numba.njit(**self.options)(self.function)

    def _seal(self) -> None:
        try:
            if self._saved is not None:
                self._saved.seal()
        except OSError as error:
            self._warn_not_kept(error)

    def _warn_not_kept(self, error: OSError) -> None:
        if self.slow:
            log.warning(f"The next run will compile {self.title} again, since the cache failed: {error}. {_ADVICE}")

    def _announce(self) -> None:
        if self._saved is None:
            log.warning(f"Compiling {self.title}. This takes up to a minute, and nothing can be cached. {_ADVICE}")
        else:
            log.info(f"Compiling {self.title}. This happens once and takes up to a minute.")


class _OnCompiling(event.Listener):
    def __init__(self, function: FunctionType, act: Callable[[], None]) -> None:
        self.function, self.act = function, act

    def on_start(self, happening: Any) -> None:
        if happening.data["dispatcher"].py_func is self.function:
            self.act()

    def on_end(self, happening: Any) -> None:
        """Nothing to say: the result follows."""
