"""A power-sector result under IAMC names."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.economics.finance import GJ_PER_MWH
from techladder.files.iamc import IamcSeries, Percentiles, name_part, to_bytes, tree, weighted_mean, with_world

_COMMON = {"Investment|Energy Supply|Electricity|Electricity Storage": "Investment|Energy Supply|Electricity|Storage"}
EJ_PER_TWH = 0.0036
_BY_FUEL = {"bioenergy": "Biomass"}  # the other fuels are their own names
_POLLUTANTS = {
    "SO2": ("Sulfur", "Mt SO2/yr"),
    "NOx": ("NOx", "Mt NO2/yr"),
    "BC": ("BC", "Mt BC/yr"),
    "OC": ("OC", "Mt OC/yr"),
}


def _series(data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
    names = _names(data)
    stores = (
        [f"Electricity Storage|{name_part(name)}" for name in data.storage.values] if "storage" in data.dims else []
    )
    yield from tree("Secondary Energy|Electricity", "EJ/yr", names, data.generation.values * EJ_PER_TWH)
    yield from tree("Capacity|Electricity", "GW", names, data.capacity.values)
    yield from tree("Capacity Additions|Electricity", "GW/yr", names, data.capacity_additions.values)
    spent = [data.investment.values, *([data.storage_investment.values] if stores else [])]
    investment = np.concatenate(spent, axis=2)
    yield from tree("Investment|Energy Supply|Electricity", f"billion {usd}/yr", names + stores, investment)
    yield ("Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr", with_world(data.emissions.values.sum(axis=2)))
    if "net_imports" in data:
        exported = -data.net_imports.values * EJ_PER_TWH
        yield "Trade|Secondary Energy|Electricity|Volume", "EJ/yr", with_world(exported)
    if "captured_co2" in data:
        yield "Carbon Capture|Energy|Supply|Electricity", "Mt CO2/yr", with_world(data.captured_co2.values.sum(axis=2))
    if "jobs" in data:
        yield from _impacts(data, usd)
    demand = data.demand.values[..., None]
    yield "Price|Carbon", f"{usd}/t CO2", weighted_mean(data.carbon_price.values[..., None], demand)
    price = data.electricity_price.values[..., None] / GJ_PER_MWH
    yield "Price|Secondary Energy|Electricity", f"{usd}/GJ", weighted_mean(price, demand)
    for name in dict.fromkeys(names):
        chosen = [other == name for other in names]
        cost = weighted_mean(data.capital_cost.values[..., chosen], data.capacity.values[..., chosen])
        yield f"Capital Cost|Electricity|{name}", f"{usd}/kW", cost


def _impacts(data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
    def total(values: xr.DataArray) -> Floats:
        return with_world(values.values.sum(axis=2))

    for pollutant, (name, unit) in _POLLUTANTS.items():
        emitted = total(data.air_pollution.sel(pollutant=pollutant)) / 1000
        yield f"Emissions|{name}|Energy|Supply|Electricity", unit, emitted
    yield "Employment|Energy Supply|Electricity", "million", total(data.jobs) / 1e6
    yield "Health|Premature Deaths|PM2.5|Electricity", "million/yr", total(data.deaths) / 1e6
    yield "Fuel Imports|Electricity", f"billion {usd}/yr", total(data.fuel_imports)


def _names(data: xr.Dataset) -> list[str]:
    """Each technology's variable. One that would be the parent of another goes a level down, to keep sums whole."""
    names = [
        str(iamc) or _BY_FUEL.get(str(fuel), str(fuel).capitalize())
        for iamc, fuel in zip(data.iamc.values, data.fuel.values, strict=True)
    ]
    return [
        f"{name}|{name_part(technology)}" if any(other.startswith(name + "|") for other in names) else name
        for name, technology in zip(names, data.technology.values, strict=True)
    ]


def iamc_bytes(data: xr.Dataset) -> bytes:
    return to_bytes(data, _series, _COMMON)


def percentiles(data: xr.Dataset, usd: str) -> list[Percentiles]:
    root, fuels = (
        "Secondary Energy|Electricity",
        {f: _BY_FUEL.get(f, f.capitalize()) for f in data.fuel.values.tolist()},
    )
    return [
        Percentiles("emissions", "Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr"),
        Percentiles("electricity_price", f"Price|{root}", f"{usd}/GJ", 1 / GJ_PER_MWH),
        Percentiles("investment", "Investment|Energy Supply|Electricity", f"billion {usd}/yr"),
        Percentiles("total_generation" if "total_generation" in data else "demand", root, "EJ/yr", EJ_PER_TWH),
        *(
            Percentiles("fuel_generation", f"{root}|{name}", "EJ/yr", EJ_PER_TWH, {"fuel_group": fuel})
            for fuel, name in fuels.items()
        ),
    ]
