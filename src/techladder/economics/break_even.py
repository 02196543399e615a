"""When a learning technology catches up, and what getting there costs: Christiansson (1995), section 5."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats
from techladder.economics.learning import experience_curve

_FARTHEST = 700.0  # the logarithm of the largest growth that a float can hold


@dataclass(frozen=True)
class Curve:
    """A cost, the cumulative production at which it holds, a learning exponent and a floor."""

    cost: float
    cumulative: float
    exponent: float
    floor: float = 0.0

    def at(self, cumulative: ArrayLike) -> Floats:
        return experience_curve(
            experience=cumulative,
            initial_experience=self.cumulative,
            initial_cost=self.cost,
            learning_exponent=self.exponent,
            floor_cost=self.floor,
        )

    def reaching(self, target: float) -> float | None:
        """The cumulative production at which cost has fallen to `target`; None if it never does."""
        if target >= self.cost:
            return self.cumulative
        if target <= self.floor or self.exponent <= 0:
            return None
        growth = np.log((self.cost - self.floor) / (target - self.floor)) / self.exponent
        return float(self.cumulative * np.exp(growth)) if growth + np.log(self.cumulative) < _FARTHEST else None

    def outlay(self, start: float, end: float) -> float:
        """The integral of cost between two cumulative productions."""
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
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.at(np.exp(middle)) > rival.at(np.exp(middle)) else (low, middle)
        return float(np.exp(high))
