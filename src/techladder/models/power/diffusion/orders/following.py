"""Fits the year after the start to its observed generation, in the regions that report it: equation 25.

It is fitted once, under the policies that all scenarios share, so that a scenario still departs from it.
"""

from dataclasses import replace

import numpy as np

from techladder.arrays import Floats
from techladder.economics.elementwise import over
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.diffusion.orders.solving import solve_orders
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.market.nodes import FLEXIBLE
from techladder.models.power.system import PowerSystem

# Numerical settings of the fit.
_ROUNDS, _NEAR = 16, 5e-4  # it stops when no fuel is further from its observed share
_WIDEST = {"next_year_output": 20.0, "next_year_offer": 30.0, "next_year_costs": 2.0}
_LARGEST_COST_STEP = 0.15


def observed_next_year(system: PowerSystem) -> Floats:
    """Mean GW as (fuel, region), and NaN in a region that is not followed.

    The mix is scaled to the study's demand, less the start year's net imports.
    """
    history, year = system.history, system.years[0] + 1
    if not system.options.follow_next_year or history is None or year not in history.years:
        return np.full((len(FUELS), len(system.catalogue.regions)), np.nan)
    seen = history.generation[history.years.index(year)]
    total = np.where(seen.sum(axis=0) > 0, seen.sum(axis=0), np.nan)
    return np.asarray(seen / total * (system.demand[1] - system.trade.net_imports[1]) / TWH_PER_GW_YEAR)


def follow(setup: Setup) -> dict[str, Floats]:
    """The parameters of the next year, which are NaN or 1 where it is not observed."""
    system, start = setup.system.held_at_start(), setup.central.start
    observed = observed_next_year(system)
    followed, count = np.isfinite(observed[0]), len(system.generation)
    found = {name: np.ones_like(system.values[name]) for name in _WIDEST}
    fuel_of = [FUELS.index(technology.fuel) for technology in system.catalogue.generators]
    same_fuel, flexible = np.equal.outer(fuel_of, fuel_of), (start.groups[:count] == FLEXIBLE)[:, None]
    for _ in range(_ROUNDS * bool(followed.any())):
        trial = found | {"next_year_output": np.where(followed, found["next_year_output"], np.nan)}
        solution = solve_orders(replace(setup, system=replace(system, values=system.values | trial)), compiled=False)
        made = solution.plants("generation")[0, 1, :count]
        by_fuel = same_fuel @ made
        wanted = np.where(followed, over(np.nan_to_num(observed[fuel_of]), by_fuel), 1.0) * made
        if (np.abs(wanted - made) < _NEAR * made.sum(axis=0)).all():
            break
        runs = (made > 0) & followed
        available = solution.first("bids", "available")[1, :count]
        steps = {
            "next_year_output": np.where(runs & ~flexible, over(wanted, made), 1.0),
            "next_year_offer": np.where(runs & flexible, _offer_step(system, made, wanted, available, flexible), 1.0),
            "next_year_costs": _cost_step(system, made * flexible, (made - wanted).sum(axis=0))[None],
        }
        for name, step in steps.items():
            found[name][:count] = (found[name][:count] * step).clip(1 / _WIDEST[name], _WIDEST[name])
    return found | {"next_year_output": np.where(followed, found["next_year_output"], np.nan)}


def _offer_step(system: PowerSystem, made: Floats, wanted: Floats, available: Floats, flexible: Floats) -> Floats:
    """Towards each flexible fleet's observed part of what they make together."""
    wanted = wanted * over((made * flexible).sum(axis=0), (wanted * flexible).sum(axis=0))

    def log_odds(output: Floats) -> Floats:
        use = over(output, available).clip(1e-4, 1 - 1e-4)
        return np.asarray(np.log(use / (1 - use)))

    return np.asarray(np.exp(system.values["offer_spread"] * (log_odds(made) - log_odds(wanted)).clip(-2, 2)))


def _cost_step(system: PowerSystem, flexible_output: Floats, excess: Floats) -> Floats:
    """A region that generates too much for its coupled neighbours offers dearer."""
    trade = system.trade
    coupled = trade.by_node(*[trade.capacity[1].mean(axis=1) * (trade.hurdles == 0)] * 2)[: trade.regions]
    own = 2 * flexible_output.sum(axis=0)
    response = over(coupled * own, coupled + own)
    return np.asarray(
        np.exp((over(excess, 2 * response) * (response > 0)).clip(-_LARGEST_COST_STEP, _LARGEST_COST_STEP))
    )
