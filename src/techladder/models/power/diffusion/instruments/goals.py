"""Caps, budgets and targets in one form: what each measures, and the price that steers it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import Place
from techladder.models.power.diffusion.instruments.paths import SETTLED, Shape
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.policies import TARGET, EmissionLimit
from techladder.models.power.targets import JointTarget

_RECENT = 5  # years at the ceiling, up to one in which a cap is out of reach
_LASTING = 0.94  # of a price's effect on the fleet, from one year to the next; it only shapes the search
_LEAST_SIZE = 0.01  # of a goal's scale: what a limit near zero is judged against


class Outturn(NamedTuple):
    """What a run gave, in TWh/yr and Mt CO2/yr, as (member, year, [generator,] region)."""

    generation: Floats
    emissions: Floats
    demand: Floats
    capacity: Floats  # GW


@dataclass(frozen=True)
class Goal:
    kind: str
    place: Place
    technologies: list[int]
    regions: list[int]
    years: Indices  # in which it is judged
    paid: Indices  # the years with a price
    limit: Floats  # (member or 1, year); a budget has one for all its years
    scale: float  # the size of what it measures
    ceiling: float
    shape: Shape
    rise: Floats  # (member or 1, paid year or 1), of the price that one level stands for
    lead_in: int = 0  # how many of the paid years come before the first level, and rise evenly to its price

    @property
    def is_target(self) -> bool:
        return self.kind.endswith("_target")

    def prices(self, levels: Floats) -> Floats:
        """Levels are logarithmic, since each doubling of a price does about as much as the last: equation 26."""
        prices = self.ceiling * np.expm1(levels * np.log(51)) / 50
        prices = np.where(levels < 1, np.minimum(prices * self.rise, self.ceiling), self.ceiling)
        return np.concatenate([prices[:, :1] * _ramp(self.lead_in), prices], axis=1)

    def measure(self, outturn: Outturn) -> Floats:
        array = {TARGET.name: outturn.generation, "capacity_target": outturn.capacity}.get(self.kind, outturn.emissions)
        total = sum(array[:, self.years, i, r] for i in self.technologies for r in self.regions)
        if self.kind == TARGET.name:
            return np.asarray(total / sum(outturn.demand[:, self.years, r] for r in self.regions))
        return np.asarray(total).cumsum(axis=1)[:, -1:] if self.kind == "emission_budget" else np.asarray(total)

    def gap(self, measured: Floats) -> Floats:
        """By how much of itself each limit is missed."""
        return (measured - self.limit) / self._unit

    def eased(self, at_ceiling: Floats) -> "Goal":
        """A limit that the ceiling barely meets, such as 100%, is eased within the tolerance, for a far lower price."""
        return replace(
            self, limit=self.limit + self._unit * np.clip(self.gap(at_ceiling) + 2 * SETTLED, 0, 2 * SETTLED)
        )

    @property
    def _unit(self) -> Floats:
        return np.maximum(np.abs(self.limit), _LEAST_SIZE * self.scale) * (-1 if self.is_target else 1)

    def lack(self, measured: Floats) -> Floats:
        """The same on a scale that is logarithmic but for values near zero."""
        over = np.arcsinh(20 * measured / self.scale) - np.arcsinh(20 * self.limit / self.scale)
        return -over if self.is_target else over


def _ramp(years: int) -> Floats:
    return np.arange(1, years + 1) / (years + 1)


def goals_of(setup: Setup) -> list[Goal]:
    """The start year is observed, so only a budget counts it, and it has no price."""
    system = setup.system
    goals = [_limit(setup, limit) for limit in system.emission_limits]
    regions = range(len(system.catalogue.regions))
    regional = [
        JointTarget(TARGET.name, each.technologies, [r], each.share[..., r], each.paid[:, r], each.place)
        for each in system.generation_targets
        for r in regions
    ]
    goals += [_target(setup, target) for target in (*regional, *system.joint_targets)]
    return [goal for goal in goals if goal.years.size and goal.paid.size]


def _limit(setup: Setup, limit: EmissionLimit) -> Goal:
    system, value = setup.central.system, np.atleast_2d(limit.value)
    years = np.flatnonzero(~np.isnan(value[0]))
    paid, lead_in = years[years > 0], 0
    emitted = np.abs(system.generation * system.values["emission_factor"][: len(system.generation)])
    # A fleet that emits next to nothing is judged against a hundredth of a tonne for each MWh.
    scale = max(emitted[np.ix_(limit.technologies, limit.regions)].sum(), system.demand[0, limit.regions].sum() / 100)
    if limit.kind == "emission_budget":
        value, scale, shape = value[:, years[:1]], scale * len(years), Shape(np.ones((1, 1)), np.full((1, 1), True))
        rise = (1 + _discount_rate(setup, limit.regions)) ** (paid - paid[:1])
    else:
        # A price changes this year's dispatch at once, and the fleet for years to come.
        ago = paid[:, None] - paid
        effects = np.where(ago == 0, 3.0, (ago > 0) * _LASTING ** np.abs(ago))
        years, value, rise = paid, value[:, paid], np.ones((1, 1))
        if limit.announced is not None and years.size:
            earlier = np.arange(max(limit.announced - system.years[0], 1), years[0])
            paid, lead_in = np.concatenate([earlier, years]), len(earlier)
        shape = Shape(effects, ago < _RECENT)
    scope, ceiling = (limit.technologies, limit.regions), setup.options.highest_carbon_price
    return Goal(limit.kind, limit.place, *scope, years, paid, value, scale, ceiling, shape, rise, lead_in)


def _discount_rate(setup: Setup, regions: list[int]) -> Floats:
    """The study's, as (member or 1, 1); where a table replaces it, the mean of the table's."""
    own, full = (setup.system.values[name][..., regions] for name in ("study_rate", "discount_rate"))
    rates = np.where(np.isnan(own), full, own)
    return np.reshape(rates.mean(axis=(-2, -1)), (-1, 1))


def _target(setup: Setup, target: JointTarget) -> Goal:
    value, scope = np.atleast_2d(target.value), (target.technologies, target.regions)
    years, paid = (np.flatnonzero(flags[1:]) + 1 for flags in (~np.isnan(value[0]), target.paid))
    # A premium is offered up to the date, but does most through the orders that have arrived by then.
    ago, lead = years[:, None] - paid, setup.central.system.values["lead_time"][np.ix_(*scope)].min()
    shape = Shape((ago >= 0) * np.clip((ago + 1 - lead) / 2, 0.3, 1) * 0.96 ** np.abs(ago), ago >= 0)
    scale = 1.0 if target.kind == TARGET.name else max(float(np.nanmax(value, initial=0.0)), 1e-9)
    ceiling = setup.options.highest_premium
    return Goal(target.kind, target.place, *scope, years, paid, value[:, years], scale, ceiling, shape, np.ones((1, 1)))
