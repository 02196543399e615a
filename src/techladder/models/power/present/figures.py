"""The headline figures of a power-sector result."""

import numpy as np
import xarray as xr

from techladder.models.power.catalogue import FOSSIL_FUELS
from techladder.present.summary import Figure
from techladder.present.totals import region_names, sum_first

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
    """Each of `FIGURES` by region, scenario and year. Shares are of generation, and investment includes storage."""

    def total(name: str, over: str = "technology") -> xr.Variable:
        return sum_first(data.variables[name].sum(over, skipna=False))

    def percent(fuels: tuple[str, ...]) -> xr.Variable:
        output = data.variables["generation"].isel(technology=np.isin(data.fuel.values, fuels))
        return 100 * sum_first(output.sum("technology", skipna=False)) / total("generation")

    demand = sum_first(data.variables["demand"])
    found = {
        "demand": demand,
        "wind_and_solar": percent(("wind", "solar")),
        "fossil": percent(FOSSIL_FUELS),
        "emissions": total("emissions"),
        "cumulative_emissions": total("cumulative_emissions") / 1000,
        "electricity_price": sum_first(data.variables["electricity_price"] * data.variables["demand"]) / demand,
        "investment": total("investment") + (total("storage_investment", "storage") if "storage" in data.dims else 0),
    }
    labels = {"region": region_names(data), "scenario": data.scenario.values, "year": data.year.values}
    return xr.Dataset({name: values.transpose(*labels) for name, values in found.items()}, labels)
