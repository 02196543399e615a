"""report.html for a hindcast: forecast against observed."""

from dataclasses import replace

import xarray as xr

from techladder.present.marks import Chart
from techladder.present.page import render
from techladder.present.palette import DASHES, FUEL_COLOURS, SCENARIO_COLOURS
from techladder.present.totals import summed, whole_name

METHODS = {"model": "techladder", "frozen": "Frozen mix", "linear": "Linear trend"}
_ORDER = ("region", "scenario", "series", "year")


def hindcast_charts(data: xr.Dataset) -> dict[str, Chart]:
    origin = int(data.year[0])
    observed = summed(data.observed_generation.rename(observed_year="year", fuel_group="series"))
    forecast = data.forecast_share.sel(forecast="model", drop=True).rename(fuel_group="series")
    forecast = summed(forecast * data.demand.isel(scenario=0, drop=True))
    joined = xr.concat([observed.sel(year=slice(origin - 1)), forecast], "year")
    both = xr.concat([joined, observed], "scenario").assign_coords(scenario=["Forecast", "Observed"])
    colours = {fuel.capitalize(): colour for fuel, colour in FUEL_COLOURS.items()}
    both = both.sel(series=list(FUEL_COLOURS)).assign_coords(series=list(colours))
    caption = f"The forecast starts at the dashed line, in {origin}. It was given total demand, and nothing else later."
    mix = Chart("Generation mix", caption, "TWh", both.transpose(*_ORDER), colours, stacked=True, observed_until=origin)

    shares = 100 * both / both.sum("series")
    shares = shares.where(shares.max(["scenario", "year"]) >= 1).rename(scenario="series", series="scenario")
    looks = {"Forecast": SCENARIO_COLOURS[2], "Observed": "#222222"}
    dashes = {"Forecast": DASHES[1], "Observed": DASHES[0]}
    caption = "Fuels that never reach 1% of generation are left out. Each panel has its own scale."
    by_fuel = Chart("Share of each fuel", caption, "%", shares.transpose(*_ORDER), looks, dashes=dashes)
    return {"mix": mix, "shares": replace(by_fuel, observed_until=origin, own_scales=True), "errors": _errors(data)}


def _errors(data: xr.Dataset) -> Chart:
    errors = data.mix_error_by_region
    if data.sizes["region"] > 1:
        errors = xr.concat([data.mix_error.expand_dims(region=[whole_name(data)]), errors], "region")
    errors = errors.rename(forecast="series").assign_coords(series=list(METHODS.values())).expand_dims(scenario=[""])
    names = METHODS.values()
    colours, dashes = (dict(zip(names, SCENARIO_COLOURS[2::-1], strict=True)), dict(zip(names, DASHES, strict=False)))
    caption = "Percentage points of generation in the wrong fuel. Lower is better."
    return Chart(
        "Mix error by year", caption, "points", errors.transpose(*_ORDER), colours, dashes=dashes, panels=False
    )


def hindcast_html(data: xr.Dataset) -> str:
    last, charts = data.isel(year=-1), hindcast_charts(data)
    size = data.observed_generation.sum("fuel_group")[-1].to_pandas()
    return render(
        "hindcast.html",
        charts,
        origin=int(data.year[0]),
        target=int(data.year[-1]),
        regions=charts["mix"].values.region.values.tolist(),
        size=size.sort_values(ascending=False).to_dict(),  # type: ignore[call-overload]
        methods=METHODS,
        overall=last.mix_error.to_pandas().to_dict(),
        by_fuel=last.mix_error_by_fuel.transpose("forecast", ...).to_pandas().to_dict(),
        by_region=last.mix_error_by_region.transpose("forecast", ...).to_pandas().to_dict(),
        notices=str(data.attrs["notices"]).splitlines(),
    )
