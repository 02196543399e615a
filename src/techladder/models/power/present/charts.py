"""The charts of a power-sector result."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

import numpy as np
import xarray as xr

from techladder.arrays import Flags
from techladder.models.power.impacts import WITH_CAPTURE
from techladder.present.labelling import with_labels
from techladder.present.lines import ORDER, by_scenario, chart_values
from techladder.present.marks import Chart
from techladder.present.palette import CAPTURE_COLOURS, DASHES, FUEL_COLOURS, SCENARIO_COLOURS, STORAGE, STORAGE_COLOUR
from techladder.present.totals import averaged, by_fuel, region_names, sum_first, summed

MAJOR = 0.04  # a technology is drawn on its own if it ever serves this share of a region's demand
_CAPTURING = {fuel: f"{fuel} with capture" for fuel in CAPTURE_COLOURS}
_SOURCE_COLOURS = {
    name: colour
    for fuel in FUEL_COLOURS
    for name, colour in ((fuel, FUEL_COLOURS[fuel]), (_CAPTURING.get(fuel), CAPTURE_COLOURS.get(fuel)))
    if name and colour
}


def weighting(data: xr.Dataset) -> str:
    """Ends the caption of a mean over regions."""
    return " Regions are weighted by demand." if data.sizes["region"] > 1 else ""


def has_capture(data: xr.Dataset) -> Flags:
    """By technology."""
    named = np.array([WITH_CAPTURE in name for name in data.iamc.values.tolist()])
    if "captured_co2" not in data:
        return named
    captured = data.variables["captured_co2"].transpose("technology", ...).values
    return np.asarray(named | captured.reshape(len(named), -1).any(axis=1))


def _sources(data: xr.Dataset) -> list[str]:
    """Each technology's fuel, told apart where it has capture."""
    pairs = zip(data.fuel.values.tolist(), has_capture(data), strict=True)
    return [_CAPTURING.get(fuel, fuel) if captures else fuel for fuel, captures in pairs]


def by_source(values: xr.DataArray, data: xr.Dataset) -> xr.DataArray:
    return by_fuel(values, _sources(data))


def stack(title: str, caption: str, unit: str, fuels: xr.DataArray, storage: xr.DataArray | None = None) -> Chart:
    own = fuels.fuel.values.tolist()
    parts = {
        fuel.capitalize(): (fuels.variable.isel(fuel=own.index(fuel)), colour)
        for fuel, colour in _SOURCE_COLOURS.items()
        if fuel in own
    }
    if storage is not None:
        parts[STORAGE] = (storage.variable.sum("storage"), STORAGE_COLOUR)
    plain = [part.transpose("region", "scenario", "year").values for part, _ in parts.values()]
    values = sum_first(xr.Variable(ORDER, np.stack(plain, axis=2))).values
    values = np.where((values > 0).any(axis=(1, 3), keepdims=True), values, np.nan)
    colours = {name: colour for name, (_, colour) in parts.items()}
    drawn = chart_values(values, region_names(fuels), fuels.scenario.values, list(parts), fuels.year.values)
    return Chart(title, caption, unit, drawn, colours, stacked=True)


def _by_technology(data: xr.Dataset, title: str, caption: str, unit: str, values: xr.DataArray) -> Chart:
    shares = sum_first(data.variables["generation"]) / sum_first(data.variables["demand"])
    highest = shares.transpose("region", "technology", ...).values.max(axis=(2, 3))
    major = highest >= min(MAJOR, highest.max())
    drawn, plain = major.any(axis=0), values.variable.transpose("region", "scenario", "technology", "year").values
    kept = np.where(major[:, None, :, None], plain, np.nan)[:, :, drawn]
    # Every technology has its look, drawn or not, so that it keeps it from one run to the next.
    fuels = dict(zip(data.technology.values.tolist(), _sources(data), strict=True))
    patterns = {fuel: cycle(DASHES) for fuel in _SOURCE_COLOURS}
    dashes = {name: next(patterns[fuel]) for name, fuel in fuels.items()}
    values = chart_values(
        kept, region_names(data), data.scenario.values, data.technology.values[drawn], data.year.values
    )
    return Chart(title, caption, unit, values, {name: _SOURCE_COLOURS[f] for name, f in fuels.items()}, dashes=dashes)


def generation(data: xr.Dataset) -> Chart:
    fuels, start = by_source(data.generation, data), int(data.year[0])
    caption = "Electricity delivered each year, by fuel."
    if "observed_generation" not in data or not (data.observed_year < start).any():
        return stack("Generation mix", caption, "TWh", fuels)
    observed, past = data.variables["observed_generation"], data.observed_year.values < start
    groups = data.fuel_group.values.tolist()
    names = list(dict.fromkeys([*groups, *fuels.fuel.values.tolist()]))
    labels = {
        **{"fuel": names, "region": data.region.values, "scenario": data.scenario.values},
        "year": [*data.observed_year.values[past], *data.year.values],
    }
    both = with_labels(xr.Variable(list(labels), np.zeros([len(each) for each in labels.values()])), labels)
    both.values[: len(groups), ..., : past.sum()] = observed.transpose("fuel_group", "region", "observed_year").values[
        :, :, None, past
    ]
    rows = [names.index(fuel) for fuel in fuels.fuel.values]
    both.values[rows, ..., past.sum() :] = fuels.variable.transpose(*labels).values
    chart = stack("Generation mix", f"{caption} Observed up to the dashed line.", "TWh", both)
    return replace(chart, observed_until=start)


def ladder(data: xr.Dataset) -> Chart:
    caption = (
        "Technologies rise, lead and give way to the next. "
        f"Those that never reach {MAJOR:.0%} of generation are left out."
    )
    return _by_technology(data, "The technology ladder", caption, "TWh", summed(data.generation))


def emissions(data: xr.Dataset) -> Chart:
    caption, emitted = "CO2 from power plants each year.", summed(data.emissions.sum("technology"))
    if (emitted.values < 0).any():
        caption += " Below zero, more is captured from biomass than is emitted."
    return by_scenario("Emissions", caption, "Mt CO2", emitted)


def cumulative_emissions(data: xr.Dataset) -> Chart:
    caption = f"All CO2 emitted since {int(data.year[0])}, which is what sets the sector's part in warming."
    return by_scenario(
        "Cumulative emissions", caption, "Gt CO2", summed(data.cumulative_emissions.sum("technology") / 1000)
    )


def costs(data: xr.Dataset) -> Chart:
    caption = (
        "Levelised cost of each MWh from a new plant, with carbon prices and subsidies."
        f"{weighting(data)} Lines that leave the top of the chart go on rising."
    )
    if "storage" in data.dims:
        caption += " Wind and solar pay for their curtailment, and for storage unless investors order it. "
        caption += "Fossil plant gets dearer as it runs less."
    chart = _by_technology(data, "Cost of new plant (LCOE)", caption, "USD/MWh", averaged(data.lcoe, data.demand))
    ceiling = float(np.ceil(2.5 * float(data.electricity_price.median()) / 100) * 100)
    return replace(chart, top=ceiling if 0 < ceiling < chart.values.max() else None)


def learning(data: xr.Dataset) -> Chart:
    cost = averaged(data.capital_cost, data.demand.isel(year=0, drop=True))
    caption = (
        "Overnight cost of a kW, against the first year's. It falls as the world builds more, and rises where "
        "the best sites run out."
    )
    chart = _by_technology(data, "Cost of building", caption, "% of the first year", 100 * cost / cost.isel(year=0))
    if chart.values.max() > 160:
        return replace(chart, top=160.0, caption=f"{caption} Lines are cut off at 160%.")
    return chart


def electricity_price(data: xr.Dataset) -> Chart:
    caption = "Mean cost of generation and imports, with carbon prices and subsidies, without networks or margins."
    return by_scenario("Cost of power", caption, "USD/MWh", averaged(data.electricity_price, data.demand))


def carbon_price(data: xr.Dataset) -> Chart:
    caption = "The scenario's own, plus what an emission cap or budget takes." + weighting(data)
    return by_scenario("Carbon price", caption, "USD/t CO2", averaged(data.carbon_price, data.demand))


def target_premium(data: xr.Dataset) -> Chart:
    caption = "Offered in each year for a MWh that counts towards a target." + weighting(data)
    premium = averaged(data.target_premium.max("technology"), data.demand)
    return by_scenario("Premium to meet the target", caption, "USD/MWh", premium)


def tariff(data: xr.Dataset) -> Chart:
    caption = "What consumers pay, with levies for support, before networks and taxes." + weighting(data)
    if np.allclose(data.variables["tariff"], data.variables["electricity_price"]):
        caption += " Here it equals the cost of power."
    return by_scenario("Tariff", caption, "USD/MWh", averaged(data.tariff, data.demand))


def support(data: xr.Dataset) -> Chart:
    paths = [
        summed(data[name]).transpose("region", "scenario", "year").values for name in ("subsidy_cost", "levy_cost")
    ]
    colours = dict(zip(("The state", "Consumers"), SCENARIO_COLOURS, strict=False))
    values = chart_values(
        np.stack(paths, axis=2), region_names(data), data.scenario.values, list(colours), data.year.values
    )
    caption = "What the scenario's policies pay out each year. Below zero, contracts pay back."
    return Chart("Who pays for support", caption, "billion USD", values, colours)


def optional_charts(data: xr.Dataset) -> dict[str, Callable[[xr.Dataset], Chart]]:
    shown = {
        tariff: "tariff" in data,
        support: "levy_cost" in data
        and bool(data.variables["levy_cost"].any() or data.variables["subsidy_cost"].any()),
        target_premium: "target_premium" in data and bool(data.target_premium.any()),
    }
    return {draw.__name__: draw for draw, has in shown.items() if has}


def investment(data: xr.Dataset) -> Chart:
    caption = "Spending on new and replacement plant each year, before subsidies and without networks."
    return stack("Investment", caption, "billion USD", by_source(data.investment, data), data.get("storage_investment"))


def capacity(data: xr.Dataset) -> Chart:
    caption = "Plant in service. Wind and solar need more capacity for each MWh than the plant they displace."
    return stack("Capacity", caption, "GW", by_source(data.capacity, data), data.get("storage_capacity"))


CHARTS: dict[str, Callable[[xr.Dataset], Chart]] = {
    draw.__name__: draw
    for draw in (
        *(generation, emissions, cumulative_emissions, ladder, costs, learning),
        *(electricity_price, carbon_price, investment, capacity),
    )
}
