"""Finds a year that is out of line with the years before it, as a part of a year or a slip of unit is."""

import math
from collections.abc import Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

_YEARLY_GROWTH = 1.15  # assumed: what each year between two distant points may add without remark
_STANDS_OUT = 8  # median deviations; assumed, so that a dry year does not stand out where hydro varies
_LEAST_RATIO = 1e-12  # stands for a fall to zero, which has no logarithm


class Jump(NamedTuple):
    """From the year `before` to `year`, a path is multiplied by `ratio`."""

    before: int
    year: int
    ratio: float

    @property
    def growth(self) -> float:
        """The yearly change in the path's logarithm."""
        return math.log(max(self.ratio, _LEAST_RATIO)) / (self.year - self.before)

    def exceeds(self, factor: float) -> bool:
        """Whether it is by more than `factor`, up or down, beyond what the years between allow for."""
        years = self.year - self.before
        return abs(self.growth) * years > math.log(factor) + (years - 1) * math.log(_YEARLY_GROWTH)

    def __str__(self) -> str:
        if self.ratio >= 2:
            return f"in {self.year} is {self.ratio:,.1f} times that of {self.before}"
        decimals = 1 if 0 < self.ratio < 0.01 else 0
        side = "above" if self.ratio > 1 else "below"
        return f"in {self.year} is {abs(self.ratio - 1):.{decimals}%} {side} that of {self.before}"


def jumps(path: Mapping[int, float], factor: float) -> list[Jump]:
    """The steps of `path` by more than `factor`, up or down."""
    return [step for step in _steps(path) if step.exceeds(factor)]


def stands_out(jump: Jump, path: Mapping[int, float]) -> bool:
    """Whether a step is far from the path's other steps, for how much those differ among themselves."""
    others = [step.growth for step in _steps(path) if step != jump]
    if not others:
        return True
    usual = median(others)
    spread = median(abs(growth - usual) for growth in others)
    return abs(jump.growth - usual) > _STANDS_OUT * spread + 1e-9


def _steps(path: Mapping[int, float]) -> list[Jump]:
    """A step from zero has no ratio."""
    return [Jump(a, b, path[b] / path[a]) for a, b in pairwise(sorted(path)) if path[a] > 0 and path[b] >= 0]
