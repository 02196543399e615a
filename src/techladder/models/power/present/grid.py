"""What a report says of the grid: residual load, storage, the value of wind and solar, and the hardest week."""

from datetime import datetime
from itertools import cycle, product

import numpy as np
import xarray as xr

from techladder.errors import listing
from techladder.models.power.present.charts import weighting
from techladder.present.lines import by_scenario, chart_values
from techladder.present.listings import Listing
from techladder.present.marks import Across, Chart
from techladder.present.palette import DASHES, FUEL_COLOURS, SCENARIO_COLOURS, STORAGE_COLOUR
from techladder.present.summary import Figure, milestones, rounded
from techladder.present.totals import averaged, region_names, sum_first, summed

FIGURES = {
    "batteries": Figure("Batteries", "GWh"),
    "solar": Figure("Value of solar", "USD/MWh"),
    "wind": Figure("Value of wind", "USD/MWh"),
}
_FLOW_COLOURS = {
    **{"must-run": FUEL_COLOURS["nuclear"], "wind": FUEL_COLOURS["wind"], "solar": FUEL_COLOURS["solar"]},
    **{"reservoirs": FUEL_COLOURS["hydro"], "flexible plant": "#7d8ca3", "imports": "#009e73"},
    **{"batteries": STORAGE_COLOUR, "seasonal storage": "#8c6d4f", "unserved": "#e3001b"},
    **{"charging": "#bcaede", "curtailed": "#d9d9d9", "demand": "#111111"},
}
FLOW_COLOURS = {flow.capitalize(): colour for flow, colour in _FLOW_COLOURS.items()}


def charts(data: xr.Dataset) -> dict[str, Chart]:
    """Those that the result has the variables for."""
    data = _common(data)
    needs = {residual_load: "own_hours", hardest_week: "week_power", storage: "storage_energy", value: "marginal_value"}
    found = {draw.__name__: draw(data) for draw, variable in needs.items() if variable in data}
    return {name: chart for name, chart in found.items() if chart.values.size}


def figures(data: xr.Dataset) -> dict[str, xr.Variable]:
    """Those of `FIGURES` that the result has, by region, scenario and year."""
    data = _common(data)
    found = {"batteries": _batteries(data)} if "storage_energy" in data else {}
    found |= _values(data) if "marginal_value" in data else {}
    return {name: values.variable.transpose("region", "scenario", "year") for name, values in found.items()}


def _common(data: xr.Dataset) -> xr.Dataset:
    """Where only some scenarios use hours, the others hold zeros that are no results."""
    if "firm_capacity" not in data or data.firm_capacity.any(["year", "region"]).all():
        return data
    return data.drop_vars(["storage_energy", "marginal_value"], errors="ignore")


def residual_load(data: xr.Dataset) -> Chart:
    years, edges = milestones(data), np.r_[0, 100 * data.band_hours.values.cumsum()].round(6)
    loads = data.band_load + data.get("residual_load", 0) if "band_load" in data else data.residual_load
    steps = sum_first(loads.sel(year=years).variable).transpose("region", "scenario", "year", "band").values
    names = list(map(str, years))
    values = chart_values(
        np.concatenate([steps, steps[..., -1:]], axis=-1), region_names(data), data.scenario.values, names, edges
    )
    colours, dashes = (dict(zip(names, cycle(looks), strict=False)) for looks in (SCENARIO_COLOURS, DASHES))
    across = Across("% of hours, from the highest load", 25)
    return Chart("Residual load curve", _load_caption(data), "GW", values, colours, dashes=dashes, across=across)  # type: ignore[arg-type]


def _load_caption(data: xr.Dataset) -> str:
    caption = "Load that must-run plant, wind, solar and storage leave for flexible plant"
    if "band_load" in data:
        caption += ", after reservoirs and trade, on the representative days."
        if "residual_load" in data:
            caption += " For scenarios of the share equations it is before reservoirs."
    else:
        caption += ", reservoirs and seasonal storage. It is that of the representative days at this run's fleet"
        caption += "." if "firm_need" in data else ". The engine did not use them, so its own dispatch may differ."
    caption += " A step is the mean of its hours, so the peak is higher."
    if data.sizes["region"] > 1:
        caption += " The curve of all regions is the sum of their own."
    if borrowed := data.region.values[(data.own_hours == 0).any("scenario").values].tolist():
        caption += f" Hours are borrowed from other grids for {listing(borrowed, 12)}."
    return caption


def hardest_week(data: xr.Dataset) -> Chart:
    data = data.isel(scenario=(data.hourly_year > 0).any("profile_region").values)
    power = data.week_power.transpose("profile_region", "scenario", "flow", "hour").values
    power = np.concatenate([power, power[..., -1:]], axis=-1)
    power = np.where((np.abs(power) > 1e-6 * power[:, :, -1:]).any(axis=(1, 3), keepdims=True), power, np.nan)
    names = [flow.capitalize() for flow in data.flow.values.tolist()]
    values = chart_values(power, data.profile_region.values, data.scenario.values, names, np.arange(power.shape[-1]))
    years = listing([f"{year:.0f}" for year in np.unique(data.hourly_year) if year])
    caption = (
        "The week with the most unserved energy or, with none, the most load left by must-run plant, wind and solar. "
        "Wind and solar are before curtailment, and batteries include pumped storage."
    )
    across = Across("Hours from the start of the week", 24)
    return Chart(
        f"The hardest week of {years}",
        caption,
        "GW",
        values,
        FLOW_COLOURS,
        stacked=True,
        columns=2,
        across=across,
        line="Demand",
    )


def storage(data: xr.Dataset) -> Chart:
    caption = "What batteries hold: four hours at full power. Pumped and seasonal storage are not counted."
    return by_scenario("Energy in batteries", caption, "GWh", _batteries(data))


def value(data: xr.Dataset) -> Chart:
    found = _values(data)
    paths = np.array([each.transpose("region", "scenario", "year").values for each in found.values()])
    paths = paths.reshape(len(found), len(region_names(data)), data.sizes["scenario"], data.sizes["year"])
    colours = {fuel.capitalize(): FUEL_COLOURS[fuel] for fuel in found}
    values = chart_values(
        np.moveaxis(paths, 0, 2), region_names(data), data.scenario.values, list(colours), data.year.values
    )
    caption = (
        "What investors expect a further MWh, before curtailment, to earn for its energy and its firm capacity. "
        "It falls as more of the same output comes in the same hours."
    ) + weighting(data)
    return Chart("Marginal value of wind and solar", caption, "USD/MWh", values, colours)


def _batteries(data: xr.Dataset) -> xr.DataArray:
    return summed(data.storage_energy.isel(storage=0, drop=True))


def _values(data: xr.Dataset) -> dict[str, xr.DataArray]:
    """Of each fuel's largest technology. All its variable ones share a shape, and so a value."""
    output = data.generation.sum(["scenario", "year", "region"]).values
    fuels = [fuel for fuel in ("solar", "wind") if fuel in data.fuel.values]
    largest = {fuel: np.where(data.fuel.values == fuel, output, -1).argmax() for fuel in fuels}
    return {
        fuel: averaged(data.marginal_value.isel(technology=i, drop=True), data.demand) for fuel, i in largest.items()
    }


def adequacy(data: xr.Dataset) -> list[Listing]:
    """A table of unserved energy, if any region has a profile."""
    if "week_power" not in data:
        return []
    rows = []
    for region, scenario in product(data.profile_region.values.tolist(), data.scenario.values.tolist()):
        own = data.sel(profile_region=region, region=region, scenario=scenario)
        if year := int(own.hourly_year):
            rows.append([region, scenario, str(year), *_unserved(own.sel(year=year))])
    columns = ["Region", "Scenario", "Year", "Hardest week\nfrom", "Unserved\nGWh", "Of demand\n%", "Hours\nshort"]
    note = (
        "From every hour of the profile, at that year's fleet; power.hourly_year chooses the year. Plant runs up to "
        "its availability, with no random outages, and storage foresees the peaks. Imports are the firm part of links, "
        "and any firm capacity that the start year lacks and is taken to have from elsewhere."
    )
    return [Listing("Unserved energy", [*columns, "Worst hour\nGW short", "Imports\nGW"], rows, note, labels=4)]


def _unserved(own: xr.Dataset) -> list[str]:
    start, energy = f"hour {int(own.week_start):,}", float(own.unserved_energy)
    if own.week_date:
        day = datetime.strptime(str(int(own.week_date)), "%Y%m%d")
        start = f"{day.day} {day:%b}"
    amounts = (energy, energy / float(own.demand) / 10, float(own.unserved_peak), float(own.get("firm_imports", 0)))
    energy_text, share, peak, imports = (
        rounded(each) if each >= 0.1 else np.format_float_positional(each, 2, fractional=False, trim="-")
        for each in amounts
    )
    return [start, energy_text, share, f"{int(own.unserved_hours):,}", peak, imports]
