"""What the power sector gives to and takes from the sectors that it is coupled with."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import brentq

from techladder.arrays import Floats
from techladder.errors import input_error
from techladder.models.exchange import Exchange, Flows, all_vehicle_batteries, by_year_and_region
from techladder.models.power.days.new_loads import TIMINGS
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import PowerSystem

if TYPE_CHECKING:
    import xarray as xr

_NEAR = 10  # years to the first of the two dates at which a smooth path has the true experience


def _battery(system: PowerSystem) -> int | None:
    """The technology that learns with vehicles' batteries."""
    roles = [technology.role for technology in system.catalogue.technologies]
    return roles.index("daily_storage") if "daily_storage" in roles and system.options.dispatch != "fixed" else None


def _give(setup: Setup, data: "xr.Dataset", years: int) -> Flows:
    cost, battery, built = by_year_and_region(data.electricity_price), _battery(setup.system), np.zeros(years)
    if battery is not None:
        built = _gigawatts_built(data.sel(storage=setup.system.catalogue.technologies[battery].name)).sum(axis=1)
    return {
        "power_price": cost - cost[0],
        "grid_intensity": 1000 * by_year_and_region(data.emissions) / by_year_and_region(data.demand),
        "grid_batteries": STORAGE_DURATION * built,
    }


def _gigawatts_built(stores: "xr.Dataset") -> Floats:
    """The shares equation reports only spending. That is divided by the year's mean cost, since the last is lower."""
    if "storage_additions" in stores:
        return by_year_and_region(stores.storage_additions)
    cost = by_year_and_region(stores.storage_capital_cost)
    cost_before = np.concatenate([cost[:1], cost[:-1]])
    return 1000 * by_year_and_region(stores.storage_investment) / ((cost_before + cost) / 2)


def _take(setup: Setup, pool: Flows, own: Flows) -> Setup:
    demand = setup.system.demand + pool["added_demand"]
    if (demand <= 0).any():
        raise input_error("counted_electricity", "it is more than all of a region's demand. Check its unit.")
    timed = {name: pool[name] for name in TIMINGS if name in pool and pool[name].any()}
    system = replace(setup.system, demand=demand, timed_demand=timed)
    return replace(setup, system=_learning_with_vehicles(system, pool) if "vehicle_batteries" in pool else system)


def _learning_with_vehicles(system: PowerSystem, pool: Flows) -> PowerSystem:
    """Orders take each year's own total. The shares equation takes only a level and a rate of growth."""
    if (battery := _battery(system)) is None:
        raise input_error(
            "--power",
            "vehicles and power share the learning of batteries, but this power study builds none. It needs a "
            "technology with the role daily_storage, and power.dispatch must be hourly or residual.",
        )
    made = all_vehicle_batteries(pool) / STORAGE_DURATION
    level, growth = _smooth_path(made[1:])
    experience = pool["battery_experience"][0] / STORAGE_DURATION
    values = dict(system.values)
    for name, value in {"experience": experience, "outside_additions": level, "outside_growth": growth}.items():
        values[name] = values[name].copy()
        values[name][..., battery, :] = value
    outside = np.full((len(made), len(system.catalogue.technologies)), np.nan)
    outside[:, battery] = made
    return replace(system, values=values, outside_building=outside)


def _smooth_path(yearly: Floats) -> tuple[float, float]:
    """The level and growth that give the same total after ten years, and at the end."""
    made = np.cumsum(yearly)
    near, steps = min(_NEAR, (len(made) + 1) // 2) - 1, np.arange(len(made)) + 0.5

    def miss(growth: float) -> float:
        path = np.cumsum((1 + growth) ** steps)
        return float(path[-1] / path[near] - made[-1] / max(made[near], 1e-300))

    growth = brentq(miss, -0.9, 1.0) if miss(-0.9) * miss(1.0) < 0 else 0.0
    return made[-1] / ((1 + growth) ** steps).sum(), growth


def _notices(setup: Setup) -> list[str]:
    if setup.options.investment == "orders":
        return []
    return ["Under the rule `shares`, charging and heating keep the shape of other demand."]


_BATTERIES = ("vehicle_batteries", "other_batteries", "stated_batteries", "battery_experience")
EXCHANGE = Exchange(
    gives=("power_price", "grid_intensity", "grid_batteries"),
    takes=("added_demand", *TIMINGS, *_BATTERIES),
    give=_give,
    take=_take,
    countries=lambda setup: setup.system.countries,
    notices=_notices,
)
