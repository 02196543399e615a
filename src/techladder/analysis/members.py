"""Runs members of one scenario through any engine, in chunks on threads."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import InfeasibleError, input_error
from techladder.models.interface import Ready
from techladder.models.variables import Batch, Outcomes
from techladder.preparing import prepare
from techladder.study.levers import LeverValues
from techladder.study.model import Study

Item = TypeVar("Item")
Found = TypeVar("Found")
_CHUNK_CELLS = 1_500_000  # of a chunk's largest outcome: enough to hide Python's overhead, at about 150 MB a thread
_FOR_ACCOUNTS = 6  # times the memory
_CELLS_AT_ONCE = 8 * _CHUNK_CELLS  # on all threads together


class Runner:
    """Without `accounts`, it leaves out those outcomes, and is faster."""

    def __init__(self, ready: Ready, largest_chunk: int = 128, accounts: bool = False) -> None:
        self.largest_chunk, self.accounts = largest_chunk, accounts
        self.ready, self.engine = ready, ready.engine

    @classmethod
    def of(cls, study: Study, scenario: str, engine: str | None = None, accounts: bool = False) -> "Runner":
        return cls(prepare(study, engine).scenarios[scenario], accounts=accounts)

    @cached_property
    def outcomes(self) -> Outcomes:
        outcomes = self.engine.describe(self.ready.unchanged)
        return outcomes if self.accounts else outcomes.without_accounts()

    def for_only(self, names: Iterable[str]) -> "Runner":
        """The fastest runner that gives these of its outcomes."""
        return Runner(self.ready, self.largest_chunk, accounts=not self.outcomes.accounts.isdisjoint(names))

    def chunks(self, members: int) -> list[slice]:
        cells = _CHUNK_CELLS // _FOR_ACCOUNTS if self.outcomes.accounts else _CHUNK_CELLS
        fitting = max(cells // self._largest_outcome(), 1)
        size = min(2 ** (fitting.bit_length() - 1), self.largest_chunk)
        return [slice(start, min(start + size, members)) for start in range(0, members, size)]

    def most_threads(self, wanted: int) -> int:
        """Fewer where one member alone is larger than a chunk should be."""
        if self._largest_outcome() <= _CHUNK_CELLS:
            return wanted
        return min(wanted, max(_CELLS_AT_ONCE // self._largest_outcome(), 1))

    def _largest_outcome(self) -> int:
        outcomes = self.outcomes
        return max(outcomes.cells(name) for name in outcomes.variables)

    def run(self, drawn: LeverValues, chunk: slice) -> Batch:
        """The outcomes of the members in `chunk`. Failures are numbered among all members."""
        own, members = members_of(drawn, chunk), chunk.stop - chunk.start
        if self.engine.simulate_members is None:
            arrays, failures = self._one_by_one(own, members)
        else:
            varied = self.ready.varied(own)
            with_accounts = self.engine.simulate_accounts if self.accounts else None
            raw, failures = (with_accounts or self.engine.simulate_members)(varied, members)
            with np.errstate(all="ignore"):  # a failed member may hold anything
                arrays = self.engine.summarise(varied, raw)
        return Batch(arrays, {chunk.start + member: reason for member, reason in failures.items()})

    def _one_by_one(self, drawn: LeverValues, members: int) -> Batch:
        outcomes, failures = self.outcomes, {}
        arrays: dict[str, Floats] = {name: np.zeros((members, *outcomes.shape(name))) for name in outcomes.variables}
        for member in range(members):
            varied = self.ready.varied(members_of(drawn, slice(member, member + 1)))
            try:
                raw = self.engine.extract(self.engine.simulate(varied)[0])
            except (InfeasibleError, FloatingPointError) as error:
                failures[member] = str(error)
                continue
            found = self.engine.summarise(varied, {name: array[None] for name, array in raw.items()})
            for name, array in arrays.items():
                array[member] = found[name][0]
        return Batch(arrays, failures)


def members_of(drawn: LeverValues, members: slice | Indices) -> LeverValues:
    return [(lever, numbers[members] if isinstance(numbers, np.ndarray) else numbers) for lever, numbers in drawn]


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= 1024:
        raise input_error(f"--threads {threads}", "this must be between 1 and 1024.")
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return threads or min(available, 8)  # each thread holds a chunk in memory


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    """Threads live on between blocks, and so does the working memory that an engine keeps for each."""
    return ThreadPoolExecutor(threads, "techladder")


def on_threads(work: Callable[[Item], Found], items: Iterable[Item], threads: int) -> Iterator[Found]:
    """Results in order. If the caller stops, as on Ctrl-C, work that has not begun is dropped."""
    return map(work, items) if threads == 1 else _pool(threads).map(work, items)


if hasattr(os, "register_at_fork"):  # a forked process has none of its parent's threads
    os.register_at_fork(after_in_child=_pool.cache_clear)
