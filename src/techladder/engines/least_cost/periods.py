"""Periods, their weights, and how much of each vintage stands in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.finance import present_value_of_flow, running_total


@dataclass(frozen=True)
class Periods:
    """Each year stands for the time up to halfway to its neighbours. The first is observed, not planned."""

    years: Indices
    rate: float

    def __len__(self) -> int:
        return len(self.years)

    @cached_property
    def since_start(self) -> Indices:
        return self.years - self.years[0]

    @cached_property
    def steps(self) -> Floats:
        """Years since the period before; the first period takes the second's."""
        gaps = np.diff(self.years).astype(float)
        return np.concatenate([gaps[:1], gaps])

    @cached_property
    def edges(self) -> Floats:
        """The last period ends half a step after its year, so that its fleet does not depend on the horizon."""
        middles = (self.since_start[1:] + self.since_start[:-1]) / 2
        return np.concatenate([[0.0], middles, [self.since_start[-1] + self.steps[-1] / 2]])

    @cached_property
    def lengths(self) -> Floats:
        """Years that each period counts for, up to the horizon: the weights of the trapezoid rule."""
        return np.diff(np.minimum(self.edges, self.since_start[-1]))

    @cached_property
    def weights(self) -> Floats:
        """Present value of 1 a year throughout each period."""
        return self.discount * present_value_of_flow(rate=self.rate, years=self.lengths)

    @cached_property
    def discount(self) -> Floats:
        """Present value of 1 at the opening of each period, which is when its plant is built."""
        return (1 + self.rate) ** -self.edges[:-1]

    @cached_property
    def running_totals(self) -> Floats:
        """The matrix that turns a yearly rate in each period into its sum since the start."""
        return running_total(np.eye(len(self)), self.years)

    def shares_of(self, in_force: np.ndarray) -> Floats:
        """Weights that sum a path between the first and last of the years `in_force`, by the trapezoid rule."""
        chosen = np.flatnonzero(in_force)
        paths = [np.interp(chosen, self.since_start, one) for one in np.eye(len(self))]
        return np.asarray(np.trapezoid(paths, axis=1))


@dataclass(frozen=True)
class Life:
    """How one technology retires. Arrays end in the region.

    `ends` and `levels` are a staircase of what stands up to each fraction of the lifetime; none means exponential.
    """

    lifetime: Floats
    ends: Floats | None = None
    levels: Floats | None = None

    def served(self, age: Floats, rate: Floats | float = 0.0) -> Floats:
        """Years of service that a new unit gives up to `age`, discounted at `rate`."""
        age = np.maximum(age, 0.0)[..., None]
        if self.ends is None or self.levels is None:
            return present_value_of_flow(rate=(1 + rate) * np.exp(1 / self.lifetime) - 1, years=age)
        drops = self.levels - np.append(self.levels[1:], 0.0)
        spans = (present_value_of_flow(rate=rate, years=np.minimum(age, end * self.lifetime)) for end in self.ends)
        return np.sum([drop * span for drop, span in zip(drops, spans, strict=True)], axis=0)

    def whole_service(self, rate: Floats | float) -> Floats:
        return self.served(np.array(1e6), rate)

    def standing(self, periods: Periods, built: Floats) -> Floats:
        """As (vintage, period, region): the mean part that stands of plant built at each of the times `built`."""
        return np.diff(self.served(periods.edges - built[:, None]), axis=1) / np.diff(periods.edges)[:, None]

    def inherited(self, periods: Periods, ages: Floats, weights: Floats) -> Floats:
        """As (period, region): what is left of the start year's fleet, which was added `ages` ago in these ratios."""
        moment = 1e-6
        now = np.einsum("v,vr->r", weights, self.served(ages + moment) - self.served(ages)) / moment
        left = np.einsum("v,vpr->pr", weights, self.standing(periods, -ages)) / np.maximum(now, 1e-12)
        left[0] = 1.0
        return np.minimum.accumulate(left, axis=0)

    def inherited_evenly(self, periods: Periods) -> Floats:
        """The same for a fleet that was added at a steady pace."""
        middles = (periods.edges[1:] + periods.edges[:-1]) / 2
        left = self.standing(periods, np.zeros(1))[0] if self.ends is None else 1 - self._used(middles)
        left[0] = 1.0
        return left

    def _used(self, age: Floats) -> Floats:
        return self.served(age) / self.whole_service(0.0)
