"""When a learning technology catches up, and what getting there costs: Christiansson (1995), section 5."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats
from techladder.economics.learning import experience_curve
from techladder.economics.roots import bisect

_FARTHEST = 700.0  # the logarithm of the largest growth that a float can hold


@dataclass(frozen=True)
class Curve:
    """A cost, the cumulative production at which it holds, a learning exponent and a floor.

    With two phases, `later_exponent` takes over at the cumulative production `break_at`.
    """

    cost: float
    cumulative: float
    exponent: float
    floor: float = 0.0
    break_at: float | None = None
    later_exponent: float = 0.0

    def _phases(self, break_at: float) -> tuple["Curve", "Curve"]:
        """Each as a curve that starts from the break."""
        own = self.exponent if self.cumulative < break_at else self.later_exponent
        first = Curve(
            float(Curve(self.cost, self.cumulative, own, self.floor).at(break_at)), break_at, self.exponent, self.floor
        )
        return first, replace(first, exponent=self.later_exponent)

    def at(self, cumulative: ArrayLike) -> Floats:
        if self.break_at is not None:
            first, second = self._phases(self.break_at)
            return np.where(np.asarray(cumulative) < self.break_at, first.at(cumulative), second.at(cumulative))
        return experience_curve(
            experience=cumulative,
            initial_experience=self.cumulative,
            initial_cost=self.cost,
            learning_exponent=self.exponent,
            floor_cost=self.floor,
        )

    def reaching(self, target: float) -> float | None:
        """The cumulative production at which cost has fallen to `target`; None if it never does: equation E7."""
        if target >= self.cost:
            return self.cumulative
        if self.break_at is not None:
            second = self._phases(self.break_at)[1]
            is_early = self.cumulative < self.break_at and target >= second.cost
            later = (
                second
                if self.cumulative < self.break_at
                else Curve(self.cost, self.cumulative, second.exponent, self.floor)
            )
            return (replace(self, break_at=None) if is_early else later).reaching(target)
        if target <= self.floor or self.exponent <= 0:
            return None
        growth = np.log((self.cost - self.floor) / (target - self.floor)) / self.exponent
        return float(self.cumulative * np.exp(growth)) if growth + np.log(self.cumulative) < _FARTHEST else None

    def outlay(self, start: float, end: float) -> float:
        """The integral of cost between two cumulative productions: equation E8."""
        if self.break_at is not None:
            (first, second), middle = self._phases(self.break_at), min(max(self.break_at, start), end)
            return first.outlay(start, middle) + second.outlay(middle, end)
        growth, power = np.log(end / start), 1 - self.exponent
        integral = growth if power == 0 else np.expm1(power * growth) / power
        return float(self.floor * (end - start) + (self.at(start) - self.floor) * start * integral)

    def crossing(self, rival: "Curve") -> float | None:
        """The first cumulative production, from today's on, at which this curve is at or below the rival's."""
        logs = np.log(self.cumulative) + np.linspace(0, 100, 10_001)
        with np.errstate(over="ignore"):
            behind = self.at(np.exp(logs)) > rival.at(np.exp(logs))
            # Two curves that near one floor come within rounding of each other without crossing.
            ahead = self.at(np.exp(logs)) < rival.at(np.exp(logs)) * (1 - 1e-12)
        if not behind[0]:
            return self.cumulative
        if not ahead.any():
            return None
        low, high = logs[np.flatnonzero(behind[: ahead.argmax()])[-1]], logs[ahead.argmax()]
        _, crossed = bisect(lambda log: self.at(np.exp(log)) > rival.at(np.exp(log)), low, high, halvings=60)
        return float(np.exp(crossed))
