"""The accounts of many members at once, by the same functions as those of a single run."""

from typing import cast

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.diffusion.abreast import SolutionAbreast, abreast, apart, orders_abreast, setup_abreast
from techladder.models.power.diffusion.accounts import Market, accounts_of
from techladder.models.power.diffusion.lanes import own_memory
from techladder.models.power.diffusion.orders.output import _earned, _import_bill, _market_sales
from techladder.models.power.diffusion.orders.schemes import Schemes
from techladder.models.power.diffusion.orders.solving import FOR_ACCOUNTS, FOR_SCHEMES, Orders, solve_orders
from techladder.models.power.diffusion.output import generators, market_of_shares
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import Solution, require_no_planner, solve, start_year_building
from techladder.models.power.impacts import impacts_of
from techladder.models.power.market.nodes import Node
from techladder.models.power.outcomes import IMPACTS, accounts_kept

_SCHEMES = ("auction", "contract", "production_credit", "concessional_finance")
_OF_SHARES = ("capacity", "generation", "added", "invested", "capital_cost")


def solve_for_accounts(setup: Setup, members: int) -> Solution:
    if setup.options.investment != "orders":
        return solve(setup, members, memory=own_memory())
    require_no_planner(setup)
    return solve_orders(setup, members, more=[FOR_ACCOUNTS, FOR_SCHEMES] if _has_schemes(setup) else [FOR_ACCOUNTS])


def _has_schemes(setup: Setup) -> bool:
    policies = setup.system.policies
    return "premium" in policies or any(policies[kind].any() for kind in _SCHEMES)


def member_accounts(setup: Setup, solution: Solution, members: int) -> dict[str, Floats]:
    """Each account and impact that an ensemble keeps, as (member, year, [pollutant,] region)."""
    wide, is_ordered = setup_abreast(setup, members), setup.options.investment == "orders"
    joined: Solution = (
        orders_abreast(cast(Orders, solution), members) if is_ordered else SolutionAbreast(solution, members)
    )
    plants = {name: joined.plants(name)[0] for name in (joined.names if is_ordered else _OF_SHARES)}
    for name, first in zip(("added", "invested"), start_year_building(setup), strict=True):
        plants[name] = np.concatenate([abreast(first, members, 2)[None], plants[name][1:]])
    count = len(setup.system.generation)
    found = generators(wide.system, {name: array[:, :count] for name, array in plants.items()}, joined)
    if is_ordered:
        market = _market(wide, cast(Orders, joined), plants, _import_bills(setup, cast(Orders, solution), members))
        found |= {name: joined.grid(name)[0] for name in ("wholesale_price", "firm_capacity", "firm_need")}
    else:
        market = market_of_shares(wide.system, joined, plants)
    found |= accounts_of(wide, joined, plants, found["fuel_cost"], market)
    impacts = impacts_of(wide.system, found, wide.system.years)
    found |= {name: impacts[name].sum(axis=-2) for name in IMPACTS}
    return {name: apart(found[name], members) for name in accounts_kept(is_ordered)}


def _market(wide: Setup, joined: Orders, plants: dict[str, Floats], import_bill: Floats) -> Market:
    node = Node()
    vars(node).update({name: joined.first(table, name) for table, name in joined.found if table == "now"})
    payments = []
    if _has_schemes(wide):
        payments = Schemes(wide, plants, _earned(wide, joined, node)["capture_price"]).payments()
    return Market(import_bill, payments, _market_sales(wide, joined, node))


def _import_bills(setup: Setup, solution: Orders, members: int) -> Floats:
    """Links join a member's own regions, so these are found one by one."""
    traded = {key: array for key, array in solution.found.items() if key[0] not in ("plants", "bids")}
    each = (Orders({key: array[member : member + 1] for key, array in traded.items()}) for member in range(members))
    return np.concatenate([_import_bill(setup, own) for own in each], axis=-1)
