"""A result of vehicles under IAMC names."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.economics.finance import GJ_PER_MWH
from techladder.files.iamc import IamcSeries, Percentiles, name_part, to_bytes, tree, weighted_mean, with_world

CARS = "Transportation|Light-Duty Vehicle"
_EMISSIONS = "Emissions|CO2|Energy|Demand"
EJ_PER_TWH = GJ_PER_MWH / 1000
# The common definitions' drive types. A hybrid that does not plug in counts as internal combustion there.
_DRIVE_TYPES = {
    "Battery-Electric": ("battery",),
    "Plug-in Hybrid": ("plug-in",),
    "Internal Combustion": ("combustion", "hybrid", "gas"),
}
_CARBON_PRICE = "Price|Carbon|Demand|Transportation"


def _modes(data: xr.Dataset) -> list[str]:
    """Each technology's branch: that of the column `iamc`, or else its segment's, or else that of cars."""
    blank = [""] * data.sizes["technology"]
    given, segments = (data[name].values.tolist() if name in data.coords else blank for name in ("iamc", "segment"))
    names = (own or name_part(segment).title() for own, segment in zip(given, segments, strict=True))
    return [f"Transportation|{name}" if name else CARS for name in names]


def series(data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
    modes = _modes(data)
    for mode in dict.fromkeys(modes):
        yield from _of_mode(data.isel(technology=np.array(modes) == mode), mode, usd)
    travel = data.travel.values.sum(axis=2)[..., None]
    yield _CARBON_PRICE, f"{usd}/t CO2", weighted_mean(data.carbon_price.values[..., None], travel)


def _of_mode(data: xr.Dataset, mode: str, usd: str) -> Iterator[IamcSeries]:
    names, sales, money = list(map(name_part, data.technology.values)), data.sales.values, f"billion {usd}/yr"
    yield from _counts(f"Sales|{mode}", names, data.sales)
    yield from _counts(f"Stocks|{mode}", names, data.fleet)
    yield from tree(f"{_EMISSIONS}|{mode}", "Mt CO2/yr", names, data.emissions.values)
    for index, name in enumerate(names):
        yield f"Sales Share|{mode}|{name}", "%", 100 * with_world(sales[..., index]) / with_world(sales.sum(axis=2))
    totals = {
        f"Final Energy|{mode}|Liquids|Oil": ("EJ/yr", data.oil_use),
        f"Final Energy|{mode}|Electricity": ("EJ/yr", data.electricity_use * EJ_PER_TWH),
        f"Energy Service|{mode}": ("billion vkm/yr", data.travel),
        f"Battery Demand|{mode}": ("GWh/yr", data.battery_demand),
        f"Investment|{mode}": (money, data.investment),
        f"Revenue|Government|{mode}|Carbon Price": (money, data.carbon_revenue),
        f"Revenue|Government|{mode}|Fuel Tax": (money, data.fuel_tax_revenue),
        f"Expenditure|Government|{mode}|Net Purchase Subsidy": (money, data.subsidy_cost),
    }
    if "deaths" in data:
        totals[f"Health|Premature Deaths|PM2.5|{mode}"] = ("million/yr", data.deaths / 1e6)
        totals[f"Fuel Imports|{mode}"] = (money, data.fuel_imports)
    if "gas_use" in data:
        totals[f"Final Energy|{mode}|Gases"] = ("EJ/yr", data.gas_use)
    yield from ((name, unit, with_world(values.values.sum(axis=2))) for name, (unit, values) in totals.items())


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
    first, *others = dict.fromkeys(_modes(data))
    mode = "Transportation|Modelled Vehicles" if others else first
    return [
        Percentiles("emissions", f"{_EMISSIONS}|{mode}", "Mt CO2/yr"),
        Percentiles("electric_share", f"Sales Share|{mode}|Electric", "%", 100.0),
        Percentiles("oil_use", f"Final Energy|{mode}|Liquids|Oil", "EJ/yr"),
        Percentiles("electricity_use", f"Final Energy|{mode}|Electricity", "EJ/yr", EJ_PER_TWH),
    ]
