"""Compiles a kernel in a process of its own, while slower code stands in for it."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable

from techladder.models.power.compiling import Kernel
from techladder.models.power.compiling.saved import SavedCode

log = logging.getLogger("techladder")
_DETACHED = 0x8 | 0x200 | 0x4000  # on Windows: no console, a group of its own, and low priority


class Background:
    """It is used where TECHLADDER_COMPILE is `background`. `compile_now` is a function that its module names."""

    def __init__(self, kernel: Kernel, compile_now: Callable[[], None]) -> None:
        self._kernel, self._compile_now = kernel, compile_now
        self._child: subprocess.Popen[bytes] | None = None
        self._awaited: SavedCode | None = None  # what another process was already compiling
        self._spent: float | None = None  # the time that slower code has taken, over that of compiling

    def stands_in(self, cost: float) -> bool:
        """Whether slower code should take a job of this `cost`. It stops once waiting would have been quicker."""
        if self._spent is None:
            wanted = os.environ.get("TECHLADDER_COMPILE") == "background" and cost < 1
            self._spent = 0.0 if wanted and self._start() else 1.0
        self._spent += cost
        if self.is_compiling() and self._spent >= 1 and self._child is not None:
            log.info(f"Waiting for {self._kernel.title} to be compiled.")
            self._child.wait()
        return self._spent < 1

    def is_compiling(self) -> bool:
        """Once the process that compiles has ended, slower code takes no more jobs."""
        if self._child is not None:
            is_busy = self._child.poll() is None
        elif self._awaited is not None:
            is_busy = self._awaited.is_claimed()
        else:
            return False
        if not is_busy:
            self._spent = 1.0
        return is_busy

    def _start(self) -> bool:
        """False if the kernel is saved already, or could not be."""
        saved = self._kernel.saved_code()
        if saved is None or saved.is_intact():
            return False
        module, name = self._compile_now.__module__, self._compile_now.__name__
        command = [sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}; import {module}; {module}.{name}()"]
        try:
            if saved.claim():
                self._child = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    cwd=saved.folder,  # so that it holds none of the user's
                    start_new_session=True,
                    creationflags=_DETACHED if os.name == "nt" else 0,
                )
                log.info(f"Compiling {self._kernel.title} in the background. Runs will be faster in about a minute.")
            else:
                self._awaited = saved
        except OSError:
            return False
        return True
