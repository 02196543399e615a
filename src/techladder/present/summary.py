"""Headline figures of a power-sector result."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from techladder.present.totals import averaged, summed
from techladder.study.power.catalogue import FOSSIL_FUELS


class Figure(NamedTuple):
    label: str
    unit: str


FIGURES = {
    "demand": Figure("Demand", "TWh"),
    "wind_and_solar": Figure("Wind and solar", "%"),
    "fossil": Figure("Fossil", "%"),
    "emissions": Figure("Emissions", "Mt CO2"),
    "cumulative_emissions": Figure("Emitted so far", "Gt CO2"),
    "electricity_price": Figure("Cost of power", "USD/MWh"),
    "investment": Figure("Investment", "billion USD"),
}


def figures(data: xr.Dataset) -> xr.Dataset:
    """Each of `FIGURES` by region, scenario and year. Investment includes storage."""

    def percent(fuels: tuple[str, ...]) -> xr.DataArray:
        output = data.generation.isel(technology=np.isin(data.fuel, fuels)).sum("technology")
        return 100 * summed(output) / summed(data.demand)

    storage = data.storage_investment.sum("storage") if "storage" in data.dims else 0.0
    found = {
        "demand": summed(data.demand),
        "wind_and_solar": percent(("wind", "solar")),
        "fossil": percent(FOSSIL_FUELS),
        "emissions": summed(data.emissions.sum("technology")),
        "cumulative_emissions": summed(data.cumulative_emissions.sum("technology")) / 1000,
        "electricity_price": averaged(data.electricity_price, data.demand),
        "investment": summed(data.investment.sum("technology") + storage),
    }
    return xr.Dataset(found).transpose("region", "scenario", "year")


def milestones(data: xr.Dataset) -> list[int]:
    first, last = int(data.year[0]), int(data.year[-1])
    return [first, *(year for year in (2030, 2050) if first < year < last and year in data.year.values), last]


def rounded(value: float) -> str:
    """Three significant digits at most: the model supports no more."""
    if abs(value) < 0.005:
        return "0"
    digits = 2 if abs(value) < 1 else 1 if abs(value) < 10 else 0
    return f"{float(f'{value:.3g}') if abs(value) >= 1000 else value:,.{digits}f}"
