"""The charts of a power-sector result."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

import numpy as np
import xarray as xr

from techladder.present.marks import Chart
from techladder.present.palette import DASHES, FUEL_COLOURS, SCENARIO_COLOURS, STORAGE, STORAGE_COLOUR
from techladder.present.summary import figures
from techladder.present.totals import averaged, by_fuel, summed

MAJOR = 0.04  # a technology is drawn on its own if it ever serves this share of a region's demand
_ORDER = ("region", "scenario", "series", "year")


def stack(title: str, caption: str, unit: str, fuels: xr.DataArray, storage: xr.DataArray | None = None) -> Chart:
    present = [fuel for fuel in FUEL_COLOURS if fuel in fuels.fuel.values]
    colours = {fuel.capitalize(): FUEL_COLOURS[fuel] for fuel in present}
    values = fuels.sel(fuel=present).rename(fuel="series").assign_coords(series=list(colours))
    if storage is not None:
        values = xr.concat([values, storage.sum("storage").expand_dims(series=[STORAGE])], "series")
        colours[STORAGE] = STORAGE_COLOUR
    values = summed(values)
    values = values.where((values > 0).any(["scenario", "year"]))
    return Chart(title, caption, unit, values.transpose(*_ORDER), colours, stacked=True)


def _by_technology(data: xr.Dataset, title: str, caption: str, unit: str, values: xr.DataArray) -> Chart:
    shares = summed(data.generation) / summed(data.demand)
    major = (shares.max(["scenario", "year"]) >= np.minimum(MAJOR, shares.max())).compute()
    # Every technology has its look, drawn or not, so that it keeps it from one run to the next.
    fuels = dict(zip(map(str, values.technology.values), map(str, values.fuel.values), strict=True))
    values = values.where(major).isel(technology=major.any("region").values)
    patterns = {fuel: cycle(DASHES) for fuel in FUEL_COLOURS}
    dashes = {name: next(patterns[fuel]) for name, fuel in fuels.items()}
    values = values.reset_coords(drop=True).rename(technology="series").transpose(*_ORDER)
    return Chart(title, caption, unit, values, {name: FUEL_COLOURS[f] for name, f in fuels.items()}, dashes=dashes)


def by_scenario(title: str, caption: str, unit: str, values: xr.DataArray, alike: int = 1) -> Chart:
    """`alike` neighbours share a colour, and differ by their dashes."""
    names = [str(name) for name in values.scenario.values]
    values = values.rename(scenario="series").expand_dims(scenario=[""]).transpose(*_ORDER)
    looks = (np.repeat(SCENARIO_COLOURS, alike).tolist(), DASHES[:alike] if alike > 1 else DASHES)
    colours, dashes = (dict(zip(names, cycle(each), strict=False)) for each in looks)
    return Chart(title, caption, unit, values, colours, dashes=dashes, panels=False)  # type: ignore[arg-type]


def generation(data: xr.Dataset) -> Chart:
    fuels, start = by_fuel(data.generation), int(data.year[0])
    caption = "Electricity delivered each year, by fuel."
    if "observed_generation" not in data or not (data.observed_year < start).any():
        return stack("Generation mix", caption, "TWh", fuels)
    observed = data.observed_generation.rename(observed_year="year", fuel_group="fuel").sel(year=slice(start - 1))
    fuels = fuels.reindex(fuel=observed.fuel, fill_value=0.0)
    both = xr.concat([observed.expand_dims(scenario=data.scenario), fuels], "year")
    chart = stack("Generation mix", f"{caption} Observed up to the dashed line.", "TWh", both)
    return replace(chart, observed_until=start)


def ladder(data: xr.Dataset) -> Chart:
    caption = (
        "Technologies rise, lead and give way to the next. "
        f"Those that never reach {MAJOR:.0%} of generation are left out."
    )
    return _by_technology(data, "The technology ladder", caption, "TWh", summed(data.generation))


def emissions(data: xr.Dataset) -> Chart:
    caption = "CO2 from power plants each year. Below zero, more is captured from biomass than is emitted."
    return by_scenario("Emissions", caption, "Mt CO2", summed(data.emissions.sum("technology")))


def cumulative_emissions(data: xr.Dataset) -> Chart:
    caption = f"All CO2 emitted since {int(data.year[0])}, which is what sets the sector's part in warming."
    return by_scenario("Cumulative emissions", caption, "Gt CO2", figures(data).cumulative_emissions)


def costs(data: xr.Dataset) -> Chart:
    caption = (
        "Lifetime cost of each MWh from a new plant, with carbon prices and subsidies. Regions are weighted by "
        "demand. Lines that leave the top of the chart go on rising."
    )
    if "storage" in data.dims:
        caption += " Wind and solar pay for their storage and curtailment; fossil plant gets dearer as it runs less."
    chart = _by_technology(data, "Cost of new plant", caption, "USD/MWh", averaged(data.lcoe, data.demand))
    ceiling = float(np.ceil(2.5 * float(data.electricity_price.median()) / 100) * 100)
    return replace(chart, top=ceiling if 0 < ceiling < chart.values.max() else None)


def learning(data: xr.Dataset) -> Chart:
    cost = averaged(data.capital_cost, data.demand.isel(year=0, drop=True))
    caption = (
        "Cost of building a kW, against the first year's. It falls as the world builds more, and rises where "
        "the best sites run out."
    )
    chart = _by_technology(data, "Cost of building", caption, "% of the first year", 100 * cost / cost.isel(year=0))
    return replace(chart, top=160.0 if chart.values.max() > 160 else None)


def electricity_price(data: xr.Dataset) -> Chart:
    caption = "Mean lifetime cost of generation, with carbon prices and subsidies, without networks or margins."
    return by_scenario("Cost of power", caption, "USD/MWh", averaged(data.electricity_price, data.demand))


def carbon_price(data: xr.Dataset) -> Chart:
    caption = "An assumption, not a result. Regions are weighted by demand."
    return by_scenario("Carbon price", caption, "USD/t CO2", averaged(data.carbon_price, data.demand))


def investment(data: xr.Dataset) -> Chart:
    caption = "Spending on new and replacement plant each year, before subsidies and without networks."
    return stack("Investment", caption, "billion USD", by_fuel(data.investment), data.get("storage_investment"))


def capacity(data: xr.Dataset) -> Chart:
    caption = "Plant in service. Wind and solar need more capacity for each MWh than the plant they displace."
    return stack("Capacity", caption, "GW", by_fuel(data.capacity), data.get("storage_capacity"))


CHARTS: dict[str, Callable[[xr.Dataset], Chart]] = {
    draw.__name__: draw
    for draw in (
        *(generation, emissions, cumulative_emissions, ladder, costs, learning),
        *(electricity_price, carbon_price, investment, capacity),
    )
}
