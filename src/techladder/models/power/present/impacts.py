"""The figures and charts of jobs, air pollution and fuel imports."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from techladder.models.power.catalogue import FOSSIL_FUELS
from techladder.models.power.present.charts import by_source, stack
from techladder.present.lines import by_scenario
from techladder.present.marks import Chart
from techladder.present.ranges import with_import_range, with_range
from techladder.present.summary import Figure
from techladder.present.totals import sum_first, summed

VARIABLES = ("jobs", "manufacturing_jobs", "deaths", "air_pollution", "fuel_imports", "fuel_cost")
FIGURES = {
    "jobs": Figure("Gross jobs", "thousand"),
    "manufacturing_jobs": Figure("Making equipment", "thousand jobs"),
    "so2": Figure("SO2", "kt"),
    "nox": Figure("NOx", "kt"),
    "deaths": Figure("Early deaths", "a year"),
    "fuel_imports": Figure("Fuel imports", "billion USD/yr"),
}


def figures(data: xr.Dataset) -> dict[str, xr.Variable]:
    """Each of `FIGURES` with its bounds, by region, scenario and year. Earlier releases stored none of them."""
    if "jobs" not in data:
        return {}

    def total(values: xr.Variable) -> xr.Variable:
        return sum_first(values.sum("technology", skipna=False)).transpose("region", "scenario", "year")

    own, found = data.variables, dict[str, xr.Variable]()
    for name in ("jobs", "manufacturing_jobs"):
        found |= with_range(name, total(own[name]) / 1000, "jobs")
    for name in ("SO2", "NOx"):
        emitted = own["air_pollution"].isel(pollutant=data.indexes["pollutant"].get_loc(name))
        found |= with_range(name.lower(), total(emitted), "air_pollution")
    bill = (own["generation"] * own["fuel_cost"]).isel(technology=np.isin(data.fuel.values, FOSSIL_FUELS)) / 1000
    found |= with_import_range("fuel_imports", total(own["fuel_imports"]), total(bill))
    return found | with_range("deaths", total(own["deaths"]), "deaths")


def jobs(data: xr.Dataset) -> Chart:
    caption = (
        "Direct jobs in building and running plant, and in supplying fuel from within the region. Building counts in "
        "the year that plant opens. They are gross, and may be three times too high or too low."
    )
    return stack("Gross jobs", caption, "thousand jobs", by_source(data.jobs / 1000, data))


def deaths(data: xr.Dataset) -> Chart:
    caption = (
        "From fine particles that power plants cause, at home and abroad. The truth may be half to three times this."
    )
    return by_scenario("Early deaths", caption, "deaths a year", summed(data.deaths.sum("technology")))


def air_pollution(data: xr.Dataset) -> Chart:
    caption = "Sulphur dioxide from power plants, at today's controls unless a scenario tightens them."
    emitted = data.air_pollution.sel(pollutant="SO2", drop=True).sum("technology")
    return by_scenario("Air pollution", caption, "kt SO2", summed(emitted))


def fuel_imports(data: xr.Dataset) -> Chart:
    caption = "The imported part of power plants' fuel bill, at a fixed share for each fuel."
    return by_scenario("Fuel imports", caption, "billion USD", summed(data.fuel_imports.sum("technology")))


def drawers(data: xr.Dataset) -> dict[str, Callable[[xr.Dataset], Chart]]:
    return {draw.__name__: draw for draw in (jobs, deaths, air_pollution, fuel_imports) if "jobs" in data}
