"""The results of coupled models as one, placed within each region's whole CO2."""

import csv
from collections.abc import Sequence
from functools import cache

import numpy as np
import xarray as xr

from techladder.analysis.coupling.rounds import Agreement, summed_into
from techladder.analysis.coupling.studies import Coupled
from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.models.exchange import by_year_and_region as total
from techladder.models.variables import Variable, labelled
from techladder.study.model import BUILT_IN

_REGION, _SECTOR = ("year", "region"), ("year", "region", "sector")
JOINT_VARIABLES = {
    "joint_emissions": Variable(_REGION, "Mt CO2/yr", "Of power plants and the sectors"),
    "joint_cumulative_emissions": Variable(_REGION, "Mt CO2", "Their sum since the start year"),
    "unmodelled_emissions": Variable(_REGION, "Mt CO2/yr", "The rest of the region's CO2, held constant"),
    "added_demand": Variable(_REGION, "TWh/yr", "What the sectors add to the power study's demand"),
    "sector_emissions": Variable(_SECTOR, "Mt CO2/yr", "From each study's own exhausts or boilers"),
    "sector_electricity_use": Variable(_SECTOR, "TWh/yr", "Each study's electricity, at the socket"),
    "power_emissions": Variable(_REGION, "Mt CO2/yr", "Of power plants"),
    "power_net_imports": Variable(_REGION, "TWh/yr", "Imports less exports of power"),
    "power_demand": Variable(_REGION, "TWh/yr", "Demand for generation, with the sectors'"),
    "power_generation": Variable(_REGION, "TWh/yr", "Delivered generation"),
    "power_price": Variable(_REGION, "USD/MWh", "The cost of power"),
    "power_firm_need": Variable(_REGION, "GW", "Dispatchable capacity needed in the hardest hour"),
    "power_curtailment": Variable(_REGION, "TWh/yr", "Output that finds no use"),
    "power_battery_cost": Variable(("year",), "USD/kW", "Of grid batteries, as the mean of the regions"),
}
_OF_POWER = ("emissions", "net_imports", "demand", "generation", "firm_need", "curtailment")


def shown_regions(coupled: Coupled) -> list[int]:
    """The power study's regions in which any sector lies."""
    return list(dict.fromkeys(column for columns in coupled.columns[1:] for column in columns))


def joint_results(coupled: Coupled, agreement: Agreement) -> xr.Dataset:
    (power, *sectors), shown = agreement.results, shown_regions(coupled)
    years, regions = power.year.values, power.sizes["region"]

    def by_sector(name: str) -> Floats:
        pairs = zip(sectors, coupled.columns[1:], strict=True)
        return np.stack([summed_into(total(data[name])[-len(years) :], at, regions) for data, at in pairs], axis=-1)

    found = {f"power_{name}": total(power[name]) for name in _OF_POWER if name in power}
    found |= {f"sector_{name}": by_sector(name) for name in ("emissions", "electricity_use")}
    joint = found["power_emissions"] + found["sector_emissions"].sum(axis=-1)
    whole = np.array([_whole_co2(codes) for codes in coupled.countries(coupled.power)])
    found |= {
        "joint_emissions": joint,
        "joint_cumulative_emissions": running_total(joint, years),
        "added_demand": agreement.taken["added_demand"],
        "power_price": total(power.electricity_price),
    }
    if np.isfinite(whole[shown]).all():
        found["unmodelled_emissions"] = np.broadcast_to(np.maximum(whole - joint[0], 0.0), joint.shape)
    found = {name: array[:, shown] for name, array in found.items()}
    if "storage_capital_cost" in power:  # the daily store comes first
        found["power_battery_cost"] = total(power.storage_capital_cost.isel(storage=0))[:, shown].mean(axis=1)
    names = [study.name for study in coupled.sectors]
    data = labelled(JOINT_VARIABLES, found, {"year": years, "region": power.region.values[shown], "sector": names})
    only = sectors[0]
    if sectors[1:] or coupled.columns[1] != shown or only.sizes["year"] != len(years):
        return data
    return only.merge(data.assign_coords(region=only.region))


def _whole_co2(countries: Sequence[str]) -> float:
    """Mt CO2/yr, or NaN if none of the countries has an inventory."""
    known = [_inventory()[code] for code in countries if code in _inventory()]
    return sum(known) if known else np.nan


@cache
def _inventory() -> dict[str, float]:
    with (BUILT_IN / "inventory/co2.csv").open(encoding="utf-8", newline="") as file:
        return {row["country"]: float(row["value"]) for row in csv.DictReader(file)}
