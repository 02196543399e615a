"""The members of a solved batch as one run with many regions, so that the accounts of a run serve them all at once.

Region `r` of member `m` is the column `m * regions + r`. Nothing here can be simulated: it is only for reading results.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.diffusion.orders.solving import Orders
from techladder.models.power.diffusion.setup import Central, Setup
from techladder.models.power.diffusion.solving import Solution
from techladder.models.power.start import Shared
from techladder.models.power.stock import Cohorts
from techladder.models.power.system import PowerSystem
from techladder.models.power.trade import Trade


def abreast(array: Any, members: int, axes: int) -> Any:
    """An array with this many `axes` that ends in the region, after a further one if it varies by member."""
    shape = (*array.shape[-axes:-1], members * array.shape[-1])
    if not any(array.strides):  # one number that is broadcast, as most policies are
        return np.broadcast_to(array.flat[0], shape)
    return np.moveaxis(np.broadcast_to(array, (members, *array.shape[-axes:])), 0, -2).reshape(shape)


def apart(array: Floats, members: int) -> Floats:
    """From (..., column) to (member, ..., region)."""
    return np.moveaxis(array.reshape(*array.shape[:-1], members, -1), -2, 0)


def setup_abreast(setup: Setup, members: int) -> Setup:
    system, start = _system_abreast(setup.system, members), None
    if setup.options.investment == "orders":
        start = replace(setup.central.start, availability=abreast(setup.central.start.availability, members, 2))
    central = Central(system, Shared(system, start))
    vars(central)["old_left"] = abreast(setup.old_left, members, 3)  # it is known, and slow to work out again
    return replace(setup, system=system, central=central)


def _system_abreast(system: PowerSystem, members: int) -> PowerSystem:
    cohorts = Cohorts._make(np.tile(column, members) for column in system.stock.cohorts)
    first_columns = np.arange(members).repeat(len(system.stock.cohorts.region)) * system.trade.regions
    trade = _TradeAbreast(**vars(system.trade))
    # A value that is the same in all regions may be held once.
    values = {name: np.broadcast_to(each, (*each.shape[:-1], trade.regions)) for name, each in system.values.items()}
    return replace(
        system,
        values={name: abreast(array, members, 2) for name, array in values.items()},
        policies={name: abreast(array, members, 3) for name, array in system.policies.items()},
        shared_policies={name: abreast(array, members, 3) for name, array in system.shared_policies.items()},
        stock=replace(system.stock, cohorts=cohorts._replace(region=cohorts.region + first_columns)),
        trade=replace(
            trade, net_imports=abreast(trade.net_imports, members, 2), observed=np.tile(trade.observed, members)
        ),
    )


class _TradeAbreast(Trade):
    """All members build the same links."""

    def by_node(self, at_start: Floats, at_end: Floats) -> Floats:
        own = len(self.names) - len(self.neighbour_grids)
        return np.tile(super().by_node(at_start, at_end)[..., :own], self.regions // own)


def orders_abreast(solution: Orders, members: int) -> Orders:
    """Links and neighbours are left out. Experience is the world's, so each member keeps its own."""
    return Orders(
        {
            (table, name): array if table == "technologies" else abreast(array, members, 4)[None]
            for (table, name), array in solution.found.items()
            if table not in ("links", "neighbours")
        }
    )


@dataclass(frozen=True)
class SolutionAbreast:
    """The same for any rule of investment."""

    solution: Solution
    members: int

    @property
    def names(self) -> tuple[str, ...]:
        return self.solution.names

    def plants(self, name: str, dtype: type = float) -> Floats:
        return abreast(self.solution.plants(name, dtype), self.members, 3)[None]

    def plant_totals(self, name: str) -> Floats:
        return abreast(self.solution.plant_totals(name), self.members, 2)[None]

    def grid(self, name: str) -> Floats:
        return abreast(self.solution.grid(name), self.members, 2)[None]

    def fuel_prices(self) -> Floats:
        return abreast(self.solution.fuel_prices(), self.members, 3)[None]

    def experience(self) -> Floats:
        """It is the world's, so each member keeps its own."""
        return self.solution.experience()
