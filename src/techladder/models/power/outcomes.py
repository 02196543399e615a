"""What is kept of each member of a power-sector ensemble. Sums are taken within a member, before any quantile."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.economics.supply import shortfall
from techladder.impacts.parameters import POLLUTANTS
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
_MONEY = (
    *("resource_cost", "fuel_bill", "import_bill", "consumer_cost", "owner_earnings", "stranded_value"),
    *("carbon_revenue", "fuel_tax_revenue", "subsidy_cost", "levy_cost", "plant_value"),
)
IMPACTS = ("jobs", "construction_jobs", "fuel_jobs", "manufacturing_jobs", "air_pollution", "deaths", "fuel_imports")
_SUMMED = (*_MONEY, *IMPACTS)
_OF_A_MARKET = ("wholesale_price", "firm_capacity", "firm_need")


def accounts_kept(has_market: bool) -> tuple[str, ...]:
    """The variables of a run that a batch gives with its accounts, summed over technologies."""
    return (*_SUMMED, *_OF_A_MARKET) if has_market else _SUMMED


def _accounts(names: Sequence[str]) -> dict[str, Variable]:
    from techladder.models.power.variables import VARIABLES  # it needs xarray, which loading does without

    if not names:
        return {}
    found = {name: VARIABLES[name]._replace(dimensions=()) for name in (*names, "tariff")}
    found["air_pollution"] = found["air_pollution"]._replace(dimensions=("pollutant",))
    found["public_purse"] = Variable((), "billion USD/yr", "Carbon and fuel-tax revenue, less subsidies")
    if "firm_need" in names:
        found["firm_shortfall"] = Variable((), "1", "The most, so far, by which firm capacity falls short of its need")
    return found


def describe(system: PowerSystem, years: Sequence[int], accounts: Sequence[str] = ()) -> Outcomes:
    catalogue = system.catalogue
    coordinates: dict[str, Any] = {
        "year": list(years),
        "region": catalogue.regions.names,
        "technology": [technology.name for technology in catalogue.generators],
        "fuel": ("technology", [technology.fuel for technology in catalogue.generators]),
        "fuel_group": list(FUELS),
    }
    headline: tuple[str, ...] = (
        "fuel_share",
        "emissions",
        "cumulative_emissions",
        "electricity_price",
        "investment",
        "demand",
    )
    own = _accounts(accounts)
    coordinates |= {"pollutant": list(POLLUTANTS)} if own else {}
    headline += ("tariff", "resource_cost", "public_purse") if own else ()
    found = Outcomes.by_region(_REGIONAL | own, coordinates, headline, share="fuel_share", price="electricity_price")
    meaning = "Overnight cost of new plant, with regions weighted by start-year demand"
    cost = Variable(("year", "technology"), "USD/kW", meaning)
    slower = frozenset(prefix + name for name in own for prefix in ("", "world_"))
    return replace(found, variables={**found.variables, "world_capital_cost": cost}, accounts=slower)


def extract(data: "xr.Dataset") -> dict[str, Floats]:
    """The arrays of `NEEDED` from one scenario's results."""
    storage = data.storage_investment.sum("storage") if "storage" in data.dims else 0.0
    data = data.assign(investment=data.investment.sum("technology") + storage)
    none = 0 * data.demand
    premium = data.target_premium.max("technology") if "target_premium" in data else none
    data = data.assign(target_premium=premium, limit_missed=data.get("limit_missed", none))
    found = {name: data[name].transpose(*dimensions).values for name, dimensions in NEEDED.items()}
    for name in _SUMMED if "resource_cost" in data else ():
        values = data[name].sum("technology") if name in IMPACTS else data[name]
        found[name] = values.transpose("year", ..., "region").values
    return found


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
        **(_summarise_accounts(raw) if "resource_cost" in raw else {}),
        **{f"world_{name}": array[..., 0] for name, array in world.items()},
        "world_capital_cost": np.einsum("mytr,mr->myt", raw["capital_cost"], weights.astype(generation.dtype)),
    }


def _summarise_accounts(raw: Mapping[str, Floats]) -> dict[str, Floats]:
    """The world's prices are weighted by demand, and its shortfall is that of the region which lacks most."""
    found = {name: raw[name] for name in (*_SUMMED, "firm_capacity", "firm_need") if name in raw}
    found["public_purse"] = raw["carbon_revenue"] + raw["fuel_tax_revenue"] - raw["subsidy_cost"]
    world, demand = {name: array.sum(axis=-1) for name, array in found.items()}, raw["demand"]
    prices = {"tariff": 1000 * raw["consumer_cost"] / demand}
    if "wholesale_price" in raw:
        prices["wholesale_price"] = raw["wholesale_price"]
        lacking = shortfall(supply=raw["firm_capacity"], need=raw["firm_need"])
        found["firm_shortfall"] = np.maximum.accumulate(lacking, axis=1)
        world["firm_shortfall"] = found["firm_shortfall"].max(axis=-1)
    world |= {name: (price * demand).sum(axis=-1) / demand.sum(axis=-1) for name, price in prices.items()}
    return found | prices | {f"world_{name}": array for name, array in world.items()}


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
