"""Runs a scenario's members through its rule of investment."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from techladder.arrays import Floats
from techladder.errors import InputError
from techladder.models.power.diffusion.lanes import Memory
from techladder.models.power.diffusion.setup import Setup


class Solution(Protocol):
    """What both rules give, in GW and mean GW, as (member, year, [plant,] region)."""

    @property
    def names(self) -> tuple[str, ...]:
        """Of the results by plant."""

    def plants(self, name: str, dtype: type = float) -> Floats: ...

    def plant_totals(self, name: str) -> Floats: ...

    def grid(self, name: str) -> Floats: ...

    def fuel_prices(self) -> Floats: ...

    def experience(self) -> Floats: ...


def solve(setup: Setup, members: int = 1, *, brief: bool = False, memory: Memory | None = None) -> Solution:
    """Simulate `members` of a scenario whose arrays may vary by member. Other threads run meanwhile.

    A `brief` solution has only what an ensemble needs.
    """
    require_no_planner(setup)
    if setup.options.investment == "orders":
        from techladder.models.power.diffusion.orders.solving import solve_orders

        return solve_orders(setup, members, brief=brief, memory=memory)
    from techladder.models.power.diffusion.shares.solving import solve_shares

    return solve_shares(setup, members, brief=brief, memory=memory or Memory())


def require_no_planner(setup: Setup) -> None:
    if setup.refused:
        raise InputError(setup.refused)


def start_year_building(setup: Setup) -> tuple[Floats, Floats]:
    """GW and million USD by plant and region. Where additions are not observed, they are the pace of the next year.

    That is taken before any policy of a scenario or any draw, since the start year is observed.
    """
    central = setup.central
    if not central.building:
        central.building.append(solve(replace(setup, system=central.system.held_at_start())))
    first = central.building[0]
    added = first.plants("added")[0, 1]
    observed = central.system.stock.additions[-1, : len(added)]
    known = ~np.isnan(observed)
    spent = np.where(known, observed * first.plants("capital_cost")[0, 0], first.plants("invested")[0, 1])
    return np.where(known, observed, added), spent
