"""The charts of the market: prices, a day's dispatch and trade."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
import xarray as xr

from techladder.arrays import Floats, Indices
from techladder.models.power.days.layout import DAYS, STEP_HOURS, STEPS
from techladder.models.power.present.charts import weighting
from techladder.models.power.present.grid import FLOW_COLOURS
from techladder.present.labelling import with_labels
from techladder.present.lines import by_scenario, chart_values
from techladder.present.marks import Across, Chart
from techladder.present.palette import DASHES, FUEL_COLOURS, SCENARIO_COLOURS
from techladder.present.summary import FOCUS_YEAR, milestones
from techladder.present.totals import averaged, region_names, sum_first

VARIABLES = ("wholesale_price", "capture_price", "curtailment", "slice_price", "slice_power", "net_imports")
_PERCENTS = np.arange(0, 101, 2)


def drawers(data: xr.Dataset) -> dict[str, Callable[[xr.Dataset], Chart]]:
    """A scenario without a market holds zeros that are no results, so its prices need one in every scenario."""
    has_market = "slice_price" in data and data.variables["slice_power"].any(["year", "slice", "flow", "region"]).all()
    found = [wholesale_price, capture_prices, price_duration, dispatch] if has_market else []
    if "net_imports" in data and (np.abs(data.variables["net_imports"]) > 1e-6 * data.variables["demand"]).any():
        found.insert(1, trade)  # beside the wholesale price
    return {draw.__name__: draw for draw in found}


def wholesale_price(data: xr.Dataset) -> Chart:
    caption = "The market's price for energy, as a mean over the year's hours." + weighting(data)
    return by_scenario("Wholesale price", caption, "USD/MWh", averaged(data.wholesale_price, data.demand))


def capture_prices(data: xr.Dataset) -> Chart:
    paths, colours = [averaged(data.wholesale_price, data.demand).variable], {"Wholesale price": "#555555"}
    for fuel in (fuel for fuel in ("solar", "wind") if fuel in data.fuel.values):
        own = data[["generation", "curtailment", "capture_price"]].isel(technology=data.fuel.values == fuel).variables
        offered = own["generation"] + own["curtailment"] + 1e-12
        paths.append(
            sum_first((own["capture_price"] * offered).sum("technology")) / sum_first(offered.sum("technology"))
        )
        colours[fuel.capitalize()] = FUEL_COLOURS[fuel]
    values = np.stack([path.transpose("region", "scenario", "year").values for path in paths], axis=2)
    caption = (
        "What a MWh of wind or solar earns in the market, before curtailment and without support. It falls below the "
        "wholesale price as more output comes in the same hours."
    )
    drawn = chart_values(values, region_names(data), data.scenario.values, list(colours), data.year.values)
    return Chart("Capture prices", caption, "USD/MWh", drawn, colours)


def price_duration(data: xr.Dataset) -> Chart:
    years = milestones(data)
    prices = data.slice_price.sel(year=years).transpose("region", "scenario", "year", "slice").values
    curves = xr.Variable(("region", "scenario", "year", "percent"), _duration(prices, data.slice_share.values))
    demand, names = data.demand.sel(year=years).variable, list(map(str, years))
    means = (sum_first(curves * demand) / sum_first(demand)).transpose(*curves.dims).values
    values = chart_values(means, region_names(data), data.scenario.values, names, _PERCENTS)
    colours, dashes = (dict(zip(names, cycle(looks), strict=False)) for looks in (SCENARIO_COLOURS, DASHES))
    caption = "The year's wholesale prices, from the highest down."
    if data.sizes["region"] > 1:
        caption += " The curve of all regions is their mean, by demand."
    caption += " Real prices have higher peaks, and fall below zero."
    across = Across("% of hours, from the highest price", 25)
    return Chart("Price-duration curve", caption, "USD/MWh", values, colours, dashes=dashes, across=across)  # type: ignore[arg-type]


def _duration(prices: Floats, shares: Floats) -> Floats:
    """The price in the middle of each step of `_PERCENTS`, from prices whose last axis is the slice."""
    order = np.argsort(-prices, axis=-1)
    middles = np.minimum(_PERCENTS + 1, 99) / 100
    passed = (shares[order].cumsum(axis=-1)[..., None, :] < middles[:, None]).sum(axis=-1)
    return np.take_along_axis(np.take_along_axis(prices, order, axis=-1), passed, axis=-1)


def dispatch(data: xr.Dataset) -> Chart:
    year = FOCUS_YEAR if FOCUS_YEAR in data.year.values[1:] else int(data.year[-1])
    power = sum_first(data.slice_power.sel(year=year).variable).transpose("region", "scenario", "flow", "slice").values
    power, flows = power.reshape(*power.shape[:-1], DAYS, STEPS), data.flow.values.tolist()
    day = power[np.arange(len(power)), :, :, _usual_day(power[:, 0], flows)][..., [*range(STEPS), -1]].astype(float)
    day = np.where((np.abs(day) > 1e-3 * day[:, :, -1:]).any(axis=(1, 3), keepdims=True), day, np.nan)
    names, hours = [flow.capitalize() for flow in flows], np.arange(STEPS + 1) * int(STEP_HOURS)
    values = chart_values(day, region_names(data), data.scenario.values, names, hours)
    caption = (
        "A representative day with middling wind and sun, in steps of four hours. Wind and solar are before "
        "curtailment. Must-run includes part of hydro, batteries include pumped storage, and exports are negative."
    )
    across = Across("Hour of the day", int(STEP_HOURS))
    title = f"A day's dispatch in {year}"
    return Chart(title, caption, "GW", values, FLOW_COLOURS, stacked=True, across=across, line="Demand")


def _usual_day(power: Floats, flows: list[str]) -> Indices:
    """For each region, from (region, flow, day, step): of the days with middling wind and sun, the one whose demand
    and sun are shaped most like the mean. Fitting bends some days out of shape, and the last is only the hardest."""
    variable = power[:, [flows.index("wind"), flows.index("solar")], :-1].sum(axis=(1, 3))
    middling = np.argsort(variable, axis=1, kind="stable")[:, 2:-2]
    series = power[:, [flows.index("demand"), flows.index("solar")], :-1]
    shapes = series / (series.mean(axis=-1, keepdims=True) + 1e-12)
    bent = np.take_along_axis(((shapes - shapes.mean(axis=2, keepdims=True)) ** 2).sum(axis=(1, 3)), middling, axis=1)
    return np.asarray(middling[np.arange(len(power)), bent.argmin(axis=1)])


def trade(data: xr.Dataset) -> Chart:
    imports, caption = data.net_imports.transpose("region", ...), "Imports less exports."
    paths = imports.values.round(6) + 0.0
    if len(paths) > 1:
        paths = np.concatenate([paths.clip(0).sum(axis=0, keepdims=True), paths])
        caption += " For all regions, it is the sum over those that import."
    labels = {"region": region_names(data), "scenario": data.scenario.values, "year": data.year.values}
    return by_scenario("Net imports", caption, "TWh", with_labels(xr.Variable(imports.dims, paths), labels))
