"""The totals of many members of a scenario, in batches where its engine keeps the accounts in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from techladder.analysis.appraisal.totals import totals_from, yearly
from techladder.analysis.measures import Measure
from techladder.analysis.members import Runner, members_of, on_threads
from techladder.arrays import Floats
from techladder.errors import InfeasibleError, InputError
from techladder.impacts.parameters import POLLUTANTS
from techladder.models.interface import Ready
from techladder.study.levers import LeverValues

FAILURES = (InfeasibleError, InputError, FloatingPointError)
_BY_REGION = (("year", "region"), ("year", "pollutant", "region"))
_CHUNK = 32  # members; few enough that threads share even a small batch


class Measured(NamedTuple):
    """NaN for a member that failed."""

    totals: Floats  # (member, measure of an appraisal)
    values: Floats  # (member, outcome)
    failures: dict[int, str]


@dataclass(frozen=True)
class Asked:
    """The totals that follow from the `variables` of a run, and some `outcomes` too."""

    variables: Sequence[str]
    rate: float
    region: int = 0  # of the totals: the sum of all, and then each
    outcomes: Sequence[Measure] = ()

    def runner(self, ready: Ready) -> Runner:
        wanted = [*self.variables, *(each.variable for each in self.outcomes)]
        return Runner(ready, _CHUNK, accounts=True).for_only(wanted)

    def of_all(self, ready: Ready, levers: LeverValues, members: int, threads: int) -> Measured:
        runner = self.runner(ready)
        parts = on_threads(
            lambda chunk: self.of(runner, levers, chunk), runner.chunks(members), runner.most_threads(threads)
        )
        return joined(list(parts))

    def of(self, runner: Runner, levers: LeverValues, chunk: slice) -> Measured:
        known, members = runner.outcomes.variables, chunk.stop - chunk.start
        is_batched = all(name in known and known[name].dimensions in _BY_REGION for name in self.variables)
        arrays, failures = runner.run(levers, chunk) if is_batched or self.outcomes else ({}, {})
        values = np.array([each.of(arrays) for each in self.outcomes]).reshape(-1, members).T
        given = (
            {name: arrays[name] for name in self.variables}
            if is_batched
            else self._singly(runner, levers, chunk, failures)
        )
        totals = np.empty((members, 0))
        if given:
            with np.errstate(all="ignore"):  # a failed member may hold anything
                totals = totals_from(given, runner.outcomes.coordinates["year"], self.rate).table[:, self.region]
        failed = [member - chunk.start for member in failures]
        totals[failed], values[failed] = np.nan, np.nan
        return Measured(totals, values, failures)

    def _singly(self, runner: Runner, levers: LeverValues, chunk: slice, failures: dict[int, str]) -> dict[str, Floats]:
        """From whole runs. It adds to `failures`."""
        members, coordinates = chunk.stop - chunk.start, runner.outcomes.coordinates
        years, regions = len(coordinates["year"]), len(coordinates["region"])
        shapes = {name: [len(POLLUTANTS)] if name == "air_pollution" else [] for name in self.variables}
        found = {name: np.full((members, years, *shape, regions), np.nan) for name, shape in shapes.items()}
        for member in range(chunk.start, chunk.stop):
            try:
                data = runner.engine.simulate(runner.ready.varied(members_of(levers, slice(member, member + 1))))[0]
            except FAILURES as error:
                failures[member] = " ".join(str(error).split())
                continue
            for name, array in found.items():
                array[member - chunk.start] = yearly(data, name)
        return found


def joined(parts: Sequence[Measured]) -> Measured:
    failures = {member: reason for part in parts for member, reason in part.failures.items()}
    return Measured(np.concatenate([p.totals for p in parts]), np.concatenate([p.values for p in parts]), failures)
