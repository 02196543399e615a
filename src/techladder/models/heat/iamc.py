"""A result of home heating under IAMC names."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.economics.finance import GJ_PER_MWH
from techladder.files.iamc import IamcSeries, Percentiles, name_part, to_bytes, tree, weighted_mean, with_world
from techladder.models.heat.schema import ELECTRIC

_USE = "Residential|Space Heating"
_EMISSIONS, _CARBON_PRICE = f"Emissions|CO2|Energy|Demand|{_USE}", "Price|Carbon|Demand|Residential"
_CARRIERS = {"gas": "Gases", "oil": "Liquids", "coal": "Solids|Coal", "wood": "Solids|Biomass", "district": "Heat"}
_CARRIERS |= dict.fromkeys(ELECTRIC, "Electricity")
EJ_PER_TWH = GJ_PER_MWH / 1000


def series(data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
    names, money = list(map(name_part, data.technology.values)), f"billion {usd}/yr"
    carriers = [_CARRIERS[heater] for heater in data.heater.values]
    yield from tree(f"Final Energy|{_USE}", "EJ/yr", carriers, data.energy_use.values * EJ_PER_TWH)
    yield from tree(f"Useful Energy|{_USE}", "EJ/yr", names, data.useful_heat.values * EJ_PER_TWH)
    yield from tree(f"Capacity|{_USE}", "GW", names, data.fleet.values)
    yield from tree(f"Capacity Additions|{_USE}", "GW/yr", names, data.sales.values)
    yield from tree(_EMISSIONS, "Mt CO2/yr", names, data.emissions.values)
    totals = {
        f"Investment|{_USE}": data.investment,
        f"Revenue|Government|{_USE}|Carbon Price": data.carbon_revenue,
        f"Revenue|Government|{_USE}|Fuel Tax": data.fuel_tax_revenue,
        f"Expenditure|Government|{_USE}|Net Purchase Subsidy": data.subsidy_cost,
    }
    yield from ((name, money, with_world(values.values.sum(axis=2))) for name, values in totals.items())
    heat = np.sum(data.useful_heat.values, axis=2, keepdims=True)
    yield _CARBON_PRICE, f"{usd}/t CO2", weighted_mean(data.carbon_price.values[..., None], heat)


def iamc_bytes(data: xr.Dataset) -> bytes:
    return to_bytes(data, series, {_CARBON_PRICE: "Price|Carbon"})


def percentiles(data: xr.Dataset, usd: str) -> list[Percentiles]:
    return [
        Percentiles("emissions", _EMISSIONS, "Mt CO2/yr"),
        Percentiles("pump_share", f"Sales Share|{_USE}|Heat Pump", "%", 100.0),
        Percentiles("gas_use", f"Final Energy|{_USE}|Gases", "EJ/yr"),
        Percentiles("electricity_use", f"Final Energy|{_USE}|Electricity", "EJ/yr", EJ_PER_TWH),
    ]
