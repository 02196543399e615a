"""One scenario of a power-sector study as plain arrays in canonical units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats
from techladder.economics.finance import annuity_factor, construction_factor
from techladder.impacts.countries import Countries
from techladder.models.power.announcements import Announcements
from techladder.models.power.catalogue import Catalogue
from techladder.models.power.curves import SupplyCurve
from techladder.models.power.grids import Grids
from techladder.models.power.options import PowerOptions
from techladder.models.power.plans import AddedDemand, Plan
from techladder.models.power.policies import EmissionLimit, PolicyArrays
from techladder.models.power.stock import Stock
from techladder.models.power.targets import GenerationTarget, JointTarget
from techladder.models.power.trade import Trade
from techladder.study.parameters import Parameter

AHEAD = 4  # years that investors look on, which is as long as flexible plant takes to build


@dataclass(frozen=True)
class History:
    """Observed generation in TWh/yr as (year, fuel, region); NaN where the table has no value."""

    years: list[int]
    generation: Floats


@dataclass(frozen=True)
class PowerSystem:
    """The last axis of an array is the region. One with a further, leading axis varies by ensemble member.

    In `values`, `discount_rate` is the full rate, `study_rate` the study's own part of it (NaN where a table
    replaces it), and `reference_cost` the capital cost that a floor is set against.
    """

    catalogue: Catalogue
    options: PowerOptions
    years: range
    steps_per_year: int
    parameters: Mapping[str, Parameter]
    values: dict[str, Floats]  # (technology or 1, region)
    generation: Floats  # (generator, region), TWh/yr in the start year
    capacity: Floats  # (generator, region), GW in the start year; NaN where it follows from generation
    stock: Stock
    grids: Grids | None  # with hourly dispatch
    hours: Grids  # the same with any dispatch, for results to be set against
    demand: Floats  # (year, region), TWh/yr; without hourly dispatch there is no market, and net imports are taken off
    trade: Trade
    fuel_prices: Floats  # (year, resource, region), USD per MWh of fuel
    earlier_fuel_prices: Floats  # the same before the start year
    curves: dict[int, SupplyCurve]
    curve_positions: Floats  # (resource, 1): -1 low, 0 central, 1 high
    spillover: Floats  # (learner, teacher)
    policies: PolicyArrays
    announcements: Announcements
    emission_limits: list[EmissionLimit]
    generation_targets: list[GenerationTarget]
    joint_targets: list[JointTarget]
    plans: list[Plan]
    added_demand: AddedDemand  # `demand` includes it
    shared_policies: PolicyArrays  # the start year alone, with only the policies that all scenarios share
    history: History | None
    demand_bend: Floats | None = None  # (year after the last, region): the table's demand over the extrapolated
    countries: Sequence[Countries] = ()  # of each region, as far as they have shipped factors
    # From coupled sectors: parts of `demand` with shapes of their own, and GW/yr as (year, technology) or NaN.
    timed_demand: Mapping[str, Floats] | None = None
    outside_building: Floats | None = None

    @property
    def held_imports(self) -> Floats:
        """TWh/yr as (year, region): the net imports that have been taken off `demand`."""
        return self.trade.net_imports[: len(self.years)] * (self.grids is None)

    @property
    def capital_charge(self) -> Floats:
        """The yearly payment for each USD of overnight cost, as (technology, region)."""
        rate = self.values["discount_rate"]
        interest = construction_factor(rate=rate, lead_time=self.values["lead_time"])
        charge = annuity_factor(rate=rate, lifetime=self.values["lifetime"])
        return charge * interest if self.options.construction_interest else charge

    def has_fleet_of(self, other: "PowerSystem") -> bool:
        """Whether the two differ at most in what the years bring: demand, prices, links and policies."""
        mine, theirs = (
            [each.generation, each.capacity, each.fuel_prices[0], *each.values.values()] for each in (self, other)
        )
        same = self.stock is other.stock and self.hours is other.hours and self.options == other.options
        same = same and self.trade.starts_as(other.trade)
        return same and all(np.array_equal(a, b, equal_nan=True) for a, b in zip(mine, theirs, strict=True))

    def without_shared_resources(self) -> "PowerSystem":
        """No region's use of a fuel moves its price in another, and net imports stay as they were observed."""
        own = {k: curve for k, curve in self.curves.items() if not self.catalogue.resources[k].is_pooled}
        return replace(self, curves=own, trade=replace(self.trade, frozen=True))

    def held_at_start(self, years: int = 2) -> "PowerSystem":
        """The first years alone, at the start year's prices and under the policies that all scenarios share."""
        years = min(years, len(self.years))
        return replace(
            self,
            years=self.years[:years],
            demand=self.demand[..., :years, :] - self.added_demand.total[..., :years, :],
            added_demand=AddedDemand(*np.zeros((2, years, len(self.catalogue.regions)))),
            plans=[],
            demand_bend=None,
            timed_demand=None,
            outside_building=None,
            announcements=Announcements(),
            stock=replace(self.stock, pumped=self.stock.pumped[:years]),
            fuel_prices=self.fuel_prices[..., [0] * years, :, :],
            policies={name: np.repeat(array, years, axis=0) for name, array in self.shared_policies.items()},
        )
