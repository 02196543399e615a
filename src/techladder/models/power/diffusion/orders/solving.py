"""Runs a scenario's members, and reads the results out by name."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.diffusion.lanes import Memory
from techladder.models.power.diffusion.orders import plain
from techladder.models.power.diffusion.orders.feeds import KINDS, Field, feeds_of
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.records import fields

_BRIEF = {
    "plants": "capacity generation invested overnight_cost",
    "regions": "demand price shortfall",
}
_FULL = {
    "plants": "capacity generation invested overnight_cost arrived built unused working overdue emergency closed_early "
    "fixed_cost spot_cost fuel site_factor expected_use margin value_over_cost usual_rate may_build learnt build_rate "
    "subsidised risk orders market_price held_by_resource contract_cost contract_on_arrival contract_share "
    "expected_cost first_value_over_cost",
    "regions": " ".join(fields(KINDS["regions"])),
    "resources": "paid",
    "technologies": "experience",
    "now": " ".join(name for name in fields(KINDS["now"]) if not name.startswith("need")),
    "neighbours": "price",
    "bids": "available use offer cost",
    "links": "flow forward back",
}
# What the accounts of a batch need beyond `_BRIEF`, and what they also need where new plant is supported for a term.
FOR_ACCOUNTS = {
    "plants": "built working overdue closed_early fuel",
    "regions": "wholesale_price capacity_price firm_capacity firm_need",
    "resources": "paid",
    "technologies": "experience",
    "now": "price demand demand_shape must_run",
    "neighbours": "price",
    "links": "flow",
}
FOR_SCHEMES = {
    "plants": _FULL["plants"],
    "now": "solar_shape wind_shape release inflow reservoirs supply duration typical_offer highest_price spread",
    "bids": "available use offer",
}
_AS_BOTH_RULES_SAY = {"capital_cost": "overnight_cost", "added": "built"}


@dataclass(frozen=True)
class Orders:
    """Each field as (member, year, item, row, region)."""

    found: dict[Field, Floats]

    @property
    def names(self) -> tuple[str, ...]:
        own = tuple(name for table, name in self.found if table == "plants")
        return own + tuple(name for name, field in _AS_BOTH_RULES_SAY.items() if field in own)

    def plants(self, name: str, dtype: type = float) -> Floats:
        return self.found["plants", _AS_BOTH_RULES_SAY.get(name, name)][:, :, 0].astype(dtype)

    def plant_totals(self, name: str) -> Floats:
        return np.asarray(self.found["plants", name][:, :, 0].sum(axis=2))

    def grid(self, name: str) -> Floats:
        return self.found["regions", name][:, :, 0, 0].copy()

    def fuel_prices(self) -> Floats:
        return self.found["resources", "paid"][:, :, 0, :-1]

    def experience(self) -> Floats:
        return self.found["technologies", "experience"][:, :, 0, :, 0]

    def first(self, table: str, name: str) -> Floats:
        """The first member's field as ([item,] year, [row,] [region])."""
        values = np.moveaxis(self.found[table, name][0], 0, 1)
        values = values[:, :, 0] if table in ("regions", "now", "neighbours") else values
        values = values[..., 0] if table == "links" else values
        return values if fields(KINDS[table])[name] else values[0]


def solve_orders(
    setup: Setup,
    members: int = 1,
    *,
    brief: bool = False,
    compiled: bool = True,
    more: Sequence[dict[str, str]] = (),
    memory: Memory | None = None,
) -> Orders:
    """Unless it is `compiled`, NumPy runs the years, with the same results. `more` names fields beyond the brief.

    A `brief` solution lies in the `memory`, if one is given, and lasts until that is used again.
    """
    listed = [_BRIEF, *more] if brief or more else [_FULL]
    wanted = list(dict.fromkeys((table, name) for each in listed for table in each for name in each[table].split()))
    feeds = feeds_of(setup)
    if compiled:
        from techladder.models.power.diffusion.orders import kernel

        if kernel.is_worth_waiting_for(members * feeds.years):
            return Orders(kernel.run(feeds, members, wanted, memory if brief else None))
    return Orders(plain.run(feeds, members, wanted))
