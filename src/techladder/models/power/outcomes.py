"""What is kept of each member of a power-sector ensemble. Sums are taken within a member, before any quantile."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.models.power.catalogue import FUELS
from techladder.models.power.system import PowerSystem
from techladder.models.variables import Outcomes, Variable

if TYPE_CHECKING:
    import xarray as xr

NEEDED = {
    **dict.fromkeys(("generation", "capacity", "capital_cost"), ("year", "technology", "region")),
    **dict.fromkeys(("investment", "demand", "electricity_price"), ("year", "region")),
    **dict.fromkeys(("carbon_price", "target_premium", "limit_missed"), ("year", "region")),
}
_PRICES = ("electricity_price", "carbon_price", "target_premium")
_REGIONAL = {
    "generation": Variable(("technology",), "TWh/yr", "Delivered generation"),
    "capacity": Variable(("technology",), "GW", "Capacity"),
    "fuel_generation": Variable(("fuel_group",), "TWh/yr", "Delivered generation by fuel"),
    "fuel_share": Variable(("fuel_group",), "1", "Share of generation by fuel"),
    "demand": Variable((), "TWh/yr", "Demand"),
    "total_generation": Variable((), "TWh/yr", "Delivered generation of all plant"),
    "net_imports": Variable((), "TWh/yr", "Imports less exports"),
    "emissions": Variable((), "Mt CO2/yr", "Emissions"),
    "cumulative_emissions": Variable((), "Mt CO2", "Emissions since the start year"),
    "electricity_price": Variable((), "USD/MWh", "Mean levelised cost with policies"),
    "investment": Variable((), "billion USD/yr", "Spending on plant and storage"),
    "carbon_price": Variable((), "USD/t CO2", "The highest that any technology faces; regions weighted by demand"),
    "target_premium": Variable((), "USD/MWh", "The highest that a generation target pays; regions weighted by demand"),
    "chance_limits_met": Variable((), "1", "Chance that caps, budgets and generation targets are met", is_chance=True),
    "chance_largest": Variable(("fuel_group",), "1", "Chance that the fuel generates the most", is_chance=True),
    "chance_halved": Variable((), "1", "Chance that emissions are at most half the start year's", is_chance=True),
    "chance_net_zero": Variable((), "1", "Chance that emissions are zero or less", is_chance=True),
}


def describe(system: PowerSystem, years: Sequence[int]) -> Outcomes:
    catalogue = system.catalogue
    coordinates: dict[str, Any] = {
        "year": list(years),
        "region": catalogue.regions.names,
        "technology": [technology.name for technology in catalogue.generators],
        "fuel": ("technology", [technology.fuel for technology in catalogue.generators]),
        "fuel_group": list(FUELS),
    }
    headline = ("fuel_share", "emissions", "cumulative_emissions", "electricity_price", "investment", "demand")
    found = Outcomes.by_region(_REGIONAL, coordinates, headline, share="fuel_share", price="electricity_price")
    meaning = "Overnight cost of new plant, with regions weighted by start-year demand"
    cost = Variable(("year", "technology"), "USD/kW", meaning)
    return replace(found, variables={**found.variables, "world_capital_cost": cost})


def extract(data: "xr.Dataset") -> dict[str, Floats]:
    """The arrays of `NEEDED` from one scenario's results."""
    storage = data.storage_investment.sum("storage") if "storage" in data.dims else 0.0
    data = data.assign(investment=data.investment.sum("technology") + storage)
    none = 0 * data.demand
    premium = data.target_premium.max("technology") if "target_premium" in data else none
    data = data.assign(target_premium=premium, limit_missed=data.get("limit_missed", none))
    return {name: data[name].transpose(*dimensions).values for name, dimensions in NEEDED.items()}


def summarise(system: PowerSystem, raw: Mapping[str, Floats], years: Sequence[int]) -> dict[str, Floats]:
    """From the arrays of `NEEDED`, each with the member first."""
    generation, count = raw["generation"], len(system.catalogue.generators)
    factor = system.values["emission_factor"][..., :count, :].astype(generation.dtype)
    emissions = np.einsum("mytr,mtr->myr", generation, np.broadcast_to(factor, generation[:, 0].shape))
    parts = {name: raw[name] for name in ("generation", "capacity", "demand", "investment", "limit_missed")}
    parts |= {"emissions": emissions} | {name: raw[name] * raw["demand"] for name in _PRICES}
    world = _derive(system, years, {name: np.einsum("...r->...", array)[..., None] for name, array in parts.items()})
    weights = raw["demand"][:, 0] / raw["demand"][:, 0].sum(axis=-1, keepdims=True)
    return {
        **_derive(system, years, parts),
        **{f"world_{name}": array[..., 0] for name, array in world.items()},
        "world_capital_cost": np.einsum("mytr,mr->myt", raw["capital_cost"], weights.astype(generation.dtype)),
    }


def _derive(system: PowerSystem, years: Sequence[int], parts: dict[str, Floats]) -> dict[str, Floats]:
    generation, emissions, demand = parts["generation"], parts["emissions"], parts["demand"]
    fuels = np.zeros((*generation.shape[:2], len(FUELS), generation.shape[3]), generation.dtype)
    for index, technology in enumerate(system.catalogue.generators):
        fuels[:, :, FUELS.index(technology.fuel)] += generation[:, :, index]
    total = fuels.sum(axis=2)
    return (
        {name: array for name, array in parts.items() if name in _REGIONAL}
        | {
            "total_generation": total,
            "net_imports": np.where(np.abs(demand - total) > 1e-5 * demand, demand - total, 0.0),  # less is rounding
            "fuel_generation": fuels,
            "fuel_share": fuels / np.maximum(total[:, :, None], 1e-30),
            "cumulative_emissions": running_total(emissions, years, axis=1),
            **{name: parts[name] / demand for name in _PRICES},
            "chance_limits_met": parts["limit_missed"] == 0,
            "chance_largest": fuels == fuels.max(axis=2, keepdims=True),
            "chance_halved": emissions <= emissions[:, :1] / 2,  # type: ignore[dict-item]
            "chance_net_zero": emissions <= 0,  # type: ignore[dict-item]
        }
    )
