"""Turns a solution into labelled results, and says where a scenario could not be followed."""

from typing import cast

import numpy as np
import xarray as xr

from techladder.arrays import UNLIMITED, Floats
from techladder.errors import InfeasibleError, listing
from techladder.models.power.accounts import Payment
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.accounts import Market, accounts_of
from techladder.models.power.diffusion.instruments.notices import missed_goals
from techladder.models.power.diffusion.instruments.search import steer
from techladder.models.power.diffusion.lanes import own_memory
from techladder.models.power.diffusion.misses import missed_floors
from techladder.models.power.diffusion.orders import output as orders_output
from techladder.models.power.diffusion.orders.solving import Orders
from techladder.models.power.diffusion.prices import LEAST_PRICE, LEAST_PRICE_RATIO
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.shares import output as shares_output
from techladder.models.power.diffusion.solving import Solution, solve, start_year_building
from techladder.models.power.start import intakes
from techladder.models.power.system import PowerSystem
from techladder.models.power.variables import power_dataset
from techladder.present.regional import with_regional_notices

# Of demand. Under orders a slight lack is shed and reported, since plant for it is already on its way.
SHORTFALL_TOLERANCE = {"shares": 1e-7, "orders": 0.03}
MUCH_REMOVAL = 0.25  # of generation


def simulate(setup: Setup) -> tuple[xr.Dataset, list[str]]:
    """One scenario's results and notices."""
    steered = steer(setup)
    setup = steered.setup
    system, solution, count = setup.system, solve(setup, memory=own_memory()), len(setup.system.generation)
    _require_supply(setup, solution)
    plants = {name: solution.plants(name)[0] for name in solution.names}
    plants["added"][0], plants["invested"][0] = start_year_building(setup)
    variables = generators(system, {name: array[:, :count] for name, array in plants.items()}, solution)
    if system.options.dispatch != "fixed":
        variables |= _stores({name: array[:, count:] for name, array in plants.items()}, solution)
    if setup.options.investment == "orders":
        own, notices, market = orders_output.own_results(setup, cast(Orders, solution), plants)
    else:
        own, notices = shares_output.own_results(setup, solution, plants)
        market = market_of_shares(system, solution, plants)
    variables |= accounts_of(setup, solution, plants, variables["fuel_cost"], market)
    floors = missed_floors(setup, plants)
    notices = [*floors, *notices, *_removals(system, variables["generation"])]
    notices = [*missed_goals(steered, plants), *notices, *_floored_prices(system, solution)]
    variables |= {"target_premium": steered.premium[0], "limit_missed": steered.missed[0]}
    lead = f"{setup.scenario}: "
    parts = {lead + notice: {region: lead + text for region, text in part.items()} for notice, part in floors.items()}
    data = with_regional_notices(power_dataset(system, variables | own, system.years), parts)
    return data, [lead + notice for notice in notices]


def served(system: PowerSystem, solution: Solution) -> Floats:
    """Demand less what is shed, in TWh/yr."""
    return (solution.grid("demand") - solution.grid("shortfall")) * TWH_PER_GW_YEAR + system.held_imports


def generators(system: PowerSystem, plants: dict[str, Floats], solution: Solution) -> dict[str, Floats]:
    count, catalogue = len(system.catalogue.generators), system.catalogue
    generation = plants["generation"] * TWH_PER_GW_YEAR
    burns = np.array([catalogue.burns(technology) for technology in catalogue.generators])[:, None]
    intake = intakes(system)[:count] * burns
    prices = np.pad(solution.fuel_prices()[0], ((0, 0), (0, 1), (0, 0)))
    prices = prices[:, [-1 if t.resource is None else t.resource for t in catalogue.generators]]
    return {
        "generation": generation,
        "demand": served(system, solution)[0],
        "capacity": plants["capacity"],
        "capacity_additions": plants["added"],
        "capital_cost": plants["capital_cost"],
        "fuel_cost": system.values["fuel_cost"][:count] + prices * intake,
        "fuel_use": generation * intake,
        "electricity_price": solution.grid("price")[0],
        "investment": plants["invested"] / 1000,
        "experience": solution.experience()[0, :, :count],
    }


def _stores(stores: dict[str, Floats], solution: Solution) -> dict[str, Floats]:
    return {
        "storage_capacity": stores["capacity"],
        "storage_output": stores["generation"] * TWH_PER_GW_YEAR,
        "storage_additions": stores["added"],
        "storage_capital_cost": stores["capital_cost"],
        "storage_investment": stores["invested"] / 1000,
        "storage_losses": solution.grid("storage_losses")[0] * TWH_PER_GW_YEAR,
    }


def _require_supply(setup: Setup, solution: Solution) -> None:
    system = setup.system
    short, demand = (solution.grid(name)[0] * TWH_PER_GW_YEAR for name in ("shortfall", "demand"))
    failures = np.argwhere(short > SHORTFALL_TOLERANCE[setup.options.investment] * demand)
    if len(failures) == 0:
        return
    year, region = failures[0]
    raise InfeasibleError(
        f'Scenario "{setup.scenario}" cannot meet demand in {system.catalogue.regions[region]} in '
        f"{system.years[year]}: supply falls {short[year, region]:,.4g} TWh/yr short of "
        f"{demand[year, region]:,.6g}. {_limits(system, solution, year, region)} "
        "Loosen a limit, or kick-start another technology."
    )


def _limits(system: PowerSystem, solution: Solution, year: int, region: int) -> str:
    held: dict[str, list[str]] = {}
    otherwise = "unable to grow faster, " * bool(system.grids) + "at the end of its resource, or unable to be absorbed"
    had = solution.plants("capacity")[0, : year + 1, :, region].max(axis=0) > 0
    for i, technology in enumerate(system.catalogue.generators):
        policy = {name: array[year, i, region] for name, array in system.policies.items()}
        causes = {
            "phased out": policy["phase_out"] > 0,
            "banned": policy["ban"] > 0,
            "capped": policy["capacity_cap"] < UNLIMITED,
            "held by a max_share": policy["max_share"] < UNLIMITED,
            otherwise: True,
        }
        if had[i]:
            held.setdefault(next(cause for cause, holds in causes.items() if holds), []).append(technology.name)
    return " ".join(f"{cause.capitalize()}: {listing(names, most=8)}." for cause, names in held.items())


def market_of_shares(system: PowerSystem, solution: Solution, plants: dict[str, Floats]) -> Market:
    return Market(system.held_imports * solution.grid("price")[0, 0], _premiums(system, plants))


def _premiums(system: PowerSystem, plants: dict[str, Floats]) -> list[Payment]:
    """The share equations have no vintages, so all output earns a target's premium, on top of its cost."""
    if "premium" not in system.policies:
        return []
    own = np.s_[:, : plants["generation"].shape[1]]
    paid = system.policies["premium"][own] * plants["generation"] * TWH_PER_GW_YEAR
    return [Payment(paid, paid * system.policies["generation_target_by_consumers"][own], 0.0)]


def _removals(system: PowerSystem, generation: Floats) -> list[str]:
    removes = system.values["emission_factor"][: generation.shape[1]] < 0
    share = (generation * removes).sum(axis=(1, 2)) / generation.sum(axis=(1, 2))
    if share.max() <= MUCH_REMOVAL:
        return []
    return [
        f"plant that removes CO2 supplies {share.max():.0%} of power in {system.years[int(share.argmax())]}, paid by "
        "the carbon price. Only its fuel's supply curve holds it back; check that, and the room to store CO2."
    ]


def _floored_prices(system: PowerSystem, solution: Solution) -> list[str]:
    price, base = solution.grid("price")[0], solution.grid("base_price")[0, 0]
    least = np.maximum(LEAST_PRICE_RATIO * base, LEAST_PRICE)
    floored = (np.minimum(price, base) < least).any(axis=0) & (system.values["demand_elasticity"][0] != 0)
    regions = [system.catalogue.regions[region] for region in np.flatnonzero(floored)]
    return [
        f"the price of electricity is near or below zero in {listing(regions)}. Demand responds as if it were at "
        f"least {LEAST_PRICE:g} USD/MWh, and {LEAST_PRICE_RATIO:.0%} of the start year's."
    ] * bool(regions)
