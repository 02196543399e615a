"""A lever: the one way to vary an input, whether a scenario, a draw, a threshold or a slider sets it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple, get_args

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import Place, Problems
from techladder.study.schema import Changing, LeverEntry

CHANGES: tuple[str, ...] = get_args(Changing)


class Cells(NamedTuple):
    """Part of an input."""

    input: str = ""
    rows: tuple[int, ...] = ()
    regions: tuple[int, ...] = ()


@dataclass(frozen=True)
class Lever:
    """A dotted key, and how a number changes it. An input over time reaches the full change in the year `by`.

    `Inputs.find` fills in the cells, and the range of numbers that keeps them valid.
    """

    key: str
    change: str
    place: Place
    by: int | None = None
    start: int | None = None
    until: int | None = None
    drawn: bool = False  # by the table `uncertainty`
    cells: Cells = field(default_factory=Cells)
    unit: str = ""
    least: float = -UNLIMITED
    most: float = UNLIMITED
    part: str = ""  # the region, where one key gives a lever for each

    def follows(self, other: "Lever") -> bool:
        """Whether this is the same change as `other`, in a later region alone."""
        first, second = ((*each.cells[:2], each.change, each.by, each.start, each.until) for each in (other, self))
        return bool(self.part and other.part) and first == second and self.cells.regions > other.cells.regions

    def changed(self, now: Floats, number: Floats, weight: Floats | float = 1.0) -> Floats:
        """`weight` is how much of the change has come about. No limit stays no limit until a value is set."""
        if self.change == "factor":
            return np.where(np.abs(now) < UNLIMITED, now * (1 + (number - 1) * weight), now)
        if self.change == "shift":
            return now + number * weight
        if self.change == "at_least":
            return np.where(np.asarray(weight) > 0, np.maximum(now, number * weight), now)
        full = (np.asarray(weight) >= 1) | (np.abs(now) >= UNLIMITED)
        return np.where(np.asarray(weight) > 0, np.where(full, number, now + (number - now) * weight), now)

    def phased_in(self, years: range) -> Floats:
        """A change over time is nothing in the start year, which is observed, and rises evenly to its full size."""
        first = self.start or years[1]
        lasts = np.array(years) <= (self.until or years[-1])
        return np.interp(years, [first - 1, self.by or first], [0.0, 1.0]) * lasts


LeverValues = Sequence[tuple[Lever, Floats | float]]  # each with a number, or with one for each member


def side_by_side(levers: LeverValues) -> list[tuple[Lever, Floats]]:
    """The levers that one key gives for each region as one, with numbers as (member or 1, region or 1)."""
    runs: list[list[tuple[Lever, Floats | float]]] = []
    for lever, numbers in levers:
        if not (runs and lever.follows(runs[-1][-1][0])):
            runs.append([])
        runs[-1].append((lever, numbers))
    return [_joined(run) for run in runs]


def _joined(run: LeverValues) -> tuple[Lever, Floats]:
    lever, numbers = run[0][0], np.asarray(run[0][1], float)
    if len(run) > 1:
        regions = tuple(region for each, _ in run for region in each.cells.regions)
        lever = replace(lever, cells=lever.cells._replace(regions=regions), part="")
        numbers = np.column_stack(np.broadcast_arrays(*(np.asarray(own, float) for _, own in run)))
    return lever, numbers if numbers.ndim == 2 else numbers.reshape(-1, 1)


def entry_steps(entry: LeverEntry, place: Place, problems: Problems) -> list[tuple[Lever, float, float]]:
    """An entry of `adjust` as levers, each with the level to reach and the number that gets there from the last."""
    lever = Lever(entry.input, entry.change, place, entry.by, entry.start, entry.until)
    if not isinstance(entry.value, dict):
        return [(lever, entry.value, entry.value)]
    if not entry.value or entry.by is not None or entry.change not in ("shift", "value"):
        problems.add(place, 'years with numbers are for the changes "shift" and "value", and take no "by".')
        return []
    points = sorted(entry.value.items())
    steps = [(replace(lever, by=points[0][0]), points[0][1], points[0][1])]
    for (since, before), (year, level) in pairwise(points):
        number = level - before if entry.change == "shift" else level
        steps.append((replace(lever, start=since + 1, by=year), level, number))
    return steps
