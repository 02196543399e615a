"""Runs tasks on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import Any, TypeVar

from techladder import api
from techladder.errors import input_error
from techladder.preparing import loaded
from techladder.study.model import Study
from techladder.version import code_digest

Found = TypeVar("Found")
log = logging.getLogger("techladder")
CONNECT_SECONDS, WORKER_SECONDS = 4, 20
_LOOK_SECONDS = 1  # between looks at the cluster, while a block is awaited
_TASKS_A_THREAD = 2  # in flight, so that finished blocks do not pile up in memory


@contextmanager
def connect(address: str) -> Iterator[Any]:
    option = f"--scheduler {address}"
    try:
        from distributed import Client
    except ImportError as error:
        raise input_error(
            option, 'this needs Dask. Run pip install ".[cluster]" in the folder of techladder.'
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        message = f"no Dask scheduler answered within {CONNECT_SECONDS} s. Check the address, such as tcp://HOST:8786."
        raise input_error(option, message) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError as error:
            raise input_error(option, "the scheduler has no workers. Start some with `dask worker`.") from error
        yield client


def run_on(client: Any, study: str, tasks: Sequence[Callable[[Study], Found]], advice: str) -> Iterator[Found]:
    """What each task makes of the archived `study`, in order. Dask gives the tasks of a lost worker to the others."""
    from distributed import CancelledError, KilledWorker

    option, digest, waiting = f"--scheduler {client.scheduler.address}", code_digest(), iter(tasks)
    futures: list[Any] = []
    try:
        for _ in tasks:
            room = _TASKS_A_THREAD * max(_threads(client), 1) - len(futures)
            for task in islice(waiting, max(room, 0)):
                futures.append(client.submit(_work, digest, study, task, pure=False))
            yield _awaited(client, futures.pop(0))
    except (KilledWorker, CancelledError, OSError, ImportError) as error:
        cause = str(error) if isinstance(error, _LostError) else f"the cluster failed ({type(error).__name__}: {error})"
        raise input_error(option, f"{cause}. {advice}") from error


class _LostError(ConnectionError):
    """Dask would wait for ever."""


def _threads(client: Any) -> int:
    if client.status == "running":
        with suppress(OSError):
            return sum(client.nthreads(callback_timeout=WORKER_SECONDS).values())
    raise _LostError("the scheduler has stopped answering")


def _awaited(client: Any, future: Any) -> Any:
    """A block may take any time while there are workers. Without any, new ones get a while to join."""
    deadline = None
    while True:
        try:
            return future.result(timeout=_LOOK_SECONDS)
        except TimeoutError:
            if future.status == "error":
                raise
        if _threads(client):
            deadline = None
        elif deadline is None:
            log.warning(f"The cluster has lost all its workers. Waiting {WORKER_SECONDS} s for another.")
            deadline = time.monotonic() + WORKER_SECONDS
        elif time.monotonic() > deadline:
            raise _LostError("all workers were lost. Start some with `dask worker`")


def _work(digest: str, study: str, task: Callable[[Study], Found]) -> Found:
    if digest != code_digest():
        raise input_error("--scheduler", "a worker has another version of techladder. Install the same one on all.")
    return task(_study(study))


@lru_cache(maxsize=2)
def _study(text: str) -> Study:
    return loaded(api.from_archive(text))
