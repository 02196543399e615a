"""Mix error, and the simple forecasts that a model has to beat."""

from collections.abc import Mapping

import xarray as xr

SMALLEST_SHARE = 0.01  # of a fuel whose band is scored
TREND_YEARS = 5


def baseline_shares(observed: xr.DataArray, years: xr.DataArray) -> dict[str, xr.DataArray]:
    """The origin's mix held, and its change over the last five years continued, floored at 0 and rescaled."""
    origin = int(years[0])
    shares = (observed / observed.sum("fuel_group")).sel(observed_year=slice(origin - TREND_YEARS, origin))
    now = shares.sel(observed_year=origin, drop=True)
    first = shares.notnull().all("fuel_group").idxmax("observed_year")  # later, for a shorter history
    slope = (now - shares.sel(observed_year=first).reset_coords(drop=True)) / (origin - first)
    linear = (now + slope * (years - origin)).clip(min=0)
    return {"frozen": now.expand_dims(year=years), "linear": linear / linear.sum("fuel_group")}


def score(shares: Mapping[str, xr.DataArray], observed: xr.DataArray) -> xr.Dataset:
    """Mix error by method and year: half the sum over fuels of the absolute error in share, in points.

    Countries are weighted by their observed generation in that year. One that did not report it is left out.
    """
    parts = [part.transpose("year", "region", "fuel_group").reset_coords(drop=True) for part in shares.values()]
    forecast = xr.concat(parts, "forecast").assign_coords(forecast=list(shares))
    actual = observed.rename(observed_year="year").sel(year=forecast.year)
    size = actual.sum("fuel_group")
    points = 50 * abs(forecast - actual / size)
    by_fuel = (points * size).sum("region") / size.sum("region")
    variables = {
        "observed_generation": (observed.transpose("observed_year", ...), "TWh/yr", "NaN where the file has no value"),
        "forecast_share": (forecast, "1", "Share of generation, by method"),
        "mix_error": (by_fuel.sum("fuel_group", skipna=False), "points", "Generation in the wrong fuel"),
        "mix_error_by_fuel": (by_fuel, "points", "Each fuel's part of the mix error"),
        "mix_error_by_region": (points.sum("fuel_group", skipna=False), "points", "Each country's own mix error"),
    }
    return xr.Dataset(
        {name: v.assign_attrs(units=units, long_name=what) for name, (v, units, what) in variables.items()}
    )


def score_bands(futures: xr.Dataset, observed: xr.DataArray) -> xr.Dataset:
    """The bands of an ensemble, and how often the 80% one holds the observed share of a country's larger fuels."""
    actual = observed.rename(observed_year="year").sel(year=futures.year)
    actual, band = actual / actual.sum("fuel_group"), futures.fuel_share
    low, high = (band.sel(quantile=q, drop=True) for q in (0.1, 0.9))
    held = (actual >= low - 1e-6) & (actual <= high + 1e-6)  # quantiles are kept in single precision
    coverage = held.where(actual > SMALLEST_SHARE).mean(["region", "fuel_group"])
    meaning = "How often the 80% band holds the observed share, over fuels above 1% in each country"
    found = {"forecast_band": band, "world_forecast_band": futures.world_fuel_share}
    return xr.Dataset(found | {"band_coverage": coverage.assign_attrs(units="1", long_name=meaning)})
