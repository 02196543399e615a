"""Periods, their weights, and how much of each vintage stands in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.finance import present_value_of_flow, running_total
from techladder.economics.survival import wear

_AGES = np.linspace(0, 4, 1601) ** 2  # in lifetimes


@dataclass(frozen=True)
class Periods:
    """A period runs from one of the years to the next. The first year is observed, not planned.

    Plant is built at an even pace through a period, and all else runs in a straight line between its two years.
    """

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
    def middles(self) -> Floats:
        """Of each period, in years since the start."""
        return np.maximum(self.since_start - self.steps / 2, 0.0)

    @cached_property
    def lengths(self) -> Floats:
        """What each year counts for in a sum over time: half of the period on either side, by the trapezoid rule."""
        return np.diff(self.middles, append=self.since_start[-1])

    @cached_property
    def weights(self) -> Floats:
        """Present value of 1 a year over those lengths: equation L1."""
        return self.discount * present_value_of_flow(rate=self.rate, years=self.lengths)

    @cached_property
    def discount(self) -> Floats:
        """Present value of 1 in the middle of each period, which is when its plant is paid for."""
        return (1 + self.rate) ** -self.middles

    @cached_property
    def running_totals(self) -> Floats:
        """The matrix that turns a yearly rate in each period into its sum since the start."""
        return running_total(np.eye(len(self)), self.years)

    @cached_property
    def lines(self) -> Floats:
        """As (single year, period): the matrix that draws straight lines through the periods' values."""
        every = np.arange(self.since_start[-1] + 1)
        return np.array([np.interp(every, self.since_start, one) for one in np.eye(len(self))]).T

    def yearly(self, values: Floats) -> Floats:
        return np.tensordot(self.lines, values, 1)

    def split(self, yearly: np.ndarray) -> list[np.ndarray]:
        """The single years of each period: those after the period before, up to its own."""
        return np.split(yearly, self.since_start[:-1] + 1)


@dataclass(frozen=True)
class Life:
    """How one technology retires. Arrays end in the region.

    `ends` and `levels` are a staircase of what stands up to each fraction of the lifetime. Without one, plant wears
    out as in economics/survival.py.
    """

    lifetime: Floats
    ends: Floats | None = None
    levels: Floats | None = None
    shape: Floats | float = 1.0
    fastest: Floats | float = 1.0

    @property
    def by_age(self) -> bool:
        return self.ends is not None or bool(np.any(self.shape != 1))

    def served(self, age: Floats, rate: Floats | float = 0.0) -> Floats:
        """Years of service that a new unit gives up to `age`, discounted at `rate`."""
        age = np.maximum(age, 0.0)[..., None]
        if not self.by_age:
            return present_value_of_flow(rate=(1 + rate) * np.exp(1 / self.lifetime) - 1, years=age)
        if self.ends is None or self.levels is None:
            return self._served_by_weibull(age[..., 0], rate)
        drops = self.levels - np.append(self.levels[1:], 0.0)
        spans = (present_value_of_flow(rate=rate, years=np.minimum(age, end * self.lifetime)) for end in self.ends)
        return np.sum([drop * span for drop, span in zip(drops, spans, strict=True)], axis=0)

    def _served_by_weibull(self, age: Floats, rate: Floats | float) -> Floats:
        ages = _AGES[:, None] * self.lifetime
        middles = (ages[1:] + ages[:-1]) / 2
        worn = wear(age=middles, lifetime=self.lifetime, shape=self.shape, fastest=self.fastest)
        served = np.cumsum(np.exp(-worn - np.log1p(rate) * middles) * np.diff(ages, axis=0), axis=0)
        return np.stack([np.interp(age, x, [0, *y]) for x, y in zip(ages.T, served.T, strict=True)], axis=-1)

    def whole_service(self, rate: Floats | float) -> Floats:
        return self.served(np.array(1e6), rate)

    def _mean_standing(self, age: Floats, span: Floats) -> Floats:
        """The part that stands of plant whose ages are spread evenly over `span` years from `age`."""
        return (self.served(age + span) - self.served(age)) / span[..., None]

    def standing(self, periods: Periods) -> Floats:
        """As (vintage, period, region): the part of each period's building that stands in each period's year."""
        return (
            self._mean_standing(periods.since_start - periods.since_start[:, None] + 0.0, periods.steps[:, None])
            * (periods.years >= periods.years[:, None])[..., None]
        )

    def inherited(self, periods: Periods, ages: Floats, weights: Floats) -> Floats:
        """As (period, region): what is left of the start year's fleet, which was added `ages` ago in these ratios.

        A vintage retires over a period's length around its date, so that it does not all hang on one year.
        """
        span = np.minimum(periods.steps, np.append(periods.steps[1:], np.inf))
        now = np.einsum("v,vr->r", weights, self._mean_standing(ages, np.array(1e-6)))
        later = self._mean_standing(ages[:, None] + periods.since_start - span / 2, span)
        left = np.einsum("v,vpr->pr", weights, later) / np.maximum(now, 1e-12)
        left[0] = 1.0
        return np.minimum.accumulate(left, axis=0)

    def inherited_evenly(self, periods: Periods) -> Floats:
        """The same for a fleet that was added at a steady pace."""
        return 1 - self.served(periods.since_start.astype(float)) / self.whole_service(0.0)
