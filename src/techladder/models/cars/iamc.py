"""A result of cars under IAMC names."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.economics.finance import GJ_PER_MWH
from techladder.files.iamc import IamcSeries, Percentiles, name_part, to_bytes, tree, weighted_mean, with_world

CARS = "Transportation|Light-Duty Vehicle"
EMISSIONS = f"Emissions|CO2|Energy|Demand|{CARS}"
EJ_PER_TWH = GJ_PER_MWH / 1000
# The common definitions' drive types. A hybrid that does not plug in counts as internal combustion there.
_DRIVE_TYPES = {
    "Battery-Electric": ("battery",),
    "Plug-in Hybrid": ("plug-in",),
    "Internal Combustion": ("combustion", "hybrid"),
}
_CARBON_PRICE = "Price|Carbon|Demand|Transportation"


def series(data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
    names, sales, money = list(map(name_part, data.technology.values)), data.sales.values, f"billion {usd}/yr"
    yield from _counts(f"Sales|{CARS}", names, data.sales)
    yield from _counts(f"Stocks|{CARS}", names, data.fleet)
    yield from tree(EMISSIONS, "Mt CO2/yr", names, data.emissions.values)
    for index, name in enumerate(names):
        yield f"Sales Share|{CARS}|{name}", "%", 100 * with_world(sales[..., index]) / with_world(sales.sum(axis=2))
    totals = {
        f"Final Energy|{CARS}|Liquids|Oil": ("EJ/yr", data.oil_use),
        f"Final Energy|{CARS}|Electricity": ("EJ/yr", data.electricity_use * EJ_PER_TWH),
        f"Energy Service|{CARS}": ("billion vkm/yr", data.travel),
        f"Battery Demand|{CARS}": ("GWh/yr", data.battery_demand),
        f"Investment|{CARS}": (money, data.investment),
        f"Revenue|Government|{CARS}|Carbon Price": (money, data.carbon_revenue),
        f"Revenue|Government|{CARS}|Fuel Tax": (money, data.fuel_tax_revenue),
        f"Expenditure|Government|{CARS}|Net Purchase Subsidy": (money, data.subsidy_cost),
    }
    yield from ((name, unit, with_world(values.values.sum(axis=2))) for name, (unit, values) in totals.items())
    prices = data.carbon_price.values[..., None]
    yield (
        _CARBON_PRICE,
        f"{usd}/t CO2",
        weighted_mean(prices, data.travel.values.sum(2)[..., None]),
    )


def _counts(root: str, names: list[str], cars: xr.DataArray) -> Iterator[IamcSeries]:
    """By technology, and again by drive type. A technology that bears a drive type's name keeps it."""
    yield from tree(root, "million", names, cars.values)
    for drive, powertrains in _DRIVE_TYPES.items():
        chosen = np.isin(cars.powertrain.values, powertrains)
        if chosen.any() and drive not in names:
            yield f"{root}|{drive}", "million", with_world(cars.values[..., chosen].sum(axis=2))


def iamc_bytes(data: xr.Dataset) -> bytes:
    return to_bytes(data, series, {_CARBON_PRICE: "Price|Carbon"})


def percentiles(data: xr.Dataset, usd: str) -> list[Percentiles]:
    return [
        Percentiles("emissions", EMISSIONS, "Mt CO2/yr"),
        Percentiles("electric_share", f"Sales Share|{CARS}|Electric", "%", 100.0),
        Percentiles("oil_use", f"Final Energy|{CARS}|Liquids|Oil", "EJ/yr"),
        Percentiles("electricity_use", f"Final Energy|{CARS}|Electricity", "EJ/yr", EJ_PER_TWH),
    ]
