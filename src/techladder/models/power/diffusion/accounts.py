"""The accounts of a diffusion run."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.learning import experience_curve, learning_exponent
from techladder.models.power.accounts import Activity, Payment, accounts
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import Solution
from techladder.models.power.system import PowerSystem

_LEARNING = ("experience", "learning_rate", "floor_cost", "reference_cost")
_PAYOUTS = ("capital_subsidy", "feed_in", "fuel_price_cap", "compensation")
_PAID = (
    "carbon_price",
    "fuel_tax",
    "phase_out",
    "capacity_cap",
    *_PAYOUTS,
    *(f"{kind}_by_consumers" for kind in _PAYOUTS),
)


class Market(NamedTuple):
    """What a rule of investment adds to the accounts, in million USD/yr."""

    import_bill: Floats
    payments: list[Payment]
    sales: Floats | None = None  # at wholesale and capacity prices


def accounts_of(
    setup: Setup, solution: Solution, plants: dict[str, Floats], fuel_cost: Floats, market: Market
) -> dict[str, Floats]:
    """`fuel_cost` is the generators'. The start year is observed, so only the policies of all scenarios act in it."""
    system, count = setup.system, plants["capacity"].shape[1]
    working, on_books, closed, old_left = (_ordered if setup.options.investment == "orders" else _shared)(setup, plants)
    policies = {name: np.concatenate([system.shared_policies[name], system.policies[name][1:]]) for name in _PAID}
    fuel_cost = np.pad(fuel_cost, ((0, 0), (0, count - fuel_cost.shape[1]), (0, 0)))
    if setup.options.investment == "orders":
        policies["fuel_price_gap"] = (fuel_cost - plants["fuel"]).clip(0) * (policies["fuel_price_cap"] < UNLIMITED)
    else:
        del policies["compensation"]
    done = Activity(
        system.years,
        plants["generation"] * TWH_PER_GW_YEAR,
        fuel_cost,
        working * _learnt(system, solution.experience()),
        plants["invested"] / 1000,
        on_books,
        closed,
        old_left,
        {name: array[:, :count] for name, array in policies.items()},
        solution.grid("price")[0] * (solution.grid("demand")[0] * TWH_PER_GW_YEAR + system.held_imports),
        market.import_bill,
        market.payments,
        market.sales,
    )
    return accounts(system, done)


def _learnt(system: PowerSystem, experience: Floats) -> Floats:
    """Cost over the start year's, as (year, technology, region), from each member's experience."""
    regions, experience = system.trade.regions // len(experience), np.moveaxis(experience, 0, -1)
    values = {name: np.nan_to_num(system.values[name][: experience.shape[1], ::regions]) for name in _LEARNING}
    return experience_curve(
        experience=np.maximum(experience, 1e-300),
        initial_experience=np.where(values["experience"] > 0, values["experience"], np.maximum(experience, 1e-300)),
        initial_cost=1.0,
        learning_exponent=learning_exponent(learning_rate=values["learning_rate"]),
        floor_cost=np.minimum(values["floor_cost"] / values["reference_cost"], 1.0),
    ).repeat(regions, axis=-1)


def _ordered(setup: Setup, plants: dict[str, Floats]) -> tuple[Floats, Floats, Floats, Floats]:
    """Capacity over the year, that on the books, early closures and what age leaves of the start year's fleet."""
    return plants["working"], (plants["capacity"] - plants["overdue"]).clip(0), plants["closed_early"], setup.old_left


def _shared(setup: Setup, plants: dict[str, Floats]) -> tuple[Floats, Floats, Floats, Floats]:
    """The same for the shares equation, whose plant closes early as far as a fleet shrinks faster than it wears."""
    capacity = plants["capacity"]
    lasting = np.exp(-1 / setup.system.values["lifetime"][: capacity.shape[1]])
    closed = np.pad((capacity[:-1] * lasting - capacity[1:]).clip(0), ((1, 0), (0, 0), (0, 0)))
    return capacity, capacity, closed, lasting ** np.arange(len(capacity))[:, None, None]
