"""The scores, chart and files of a hindcast of vehicles or heating."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.present.lines import chart_values
from techladder.present.marks import Chart
from techladder.present.page import render
from techladder.present.palette import DASHES, SCENARIO_COLOURS
from techladder.present.totals import choose_region, whole_name
from techladder.study.model import Study

METHODS = {
    "model": "techladder",
    "frozen": "Frozen",
    "linear": "Linear",
    "own_logistic": "Own logistic",
    "pooled_logistic": "Pooled logistic",
}
_CHINA, _PANELS = "CHN", 12


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    """The error of each forecast in the target year, in points."""
    chosen = choose_region(data, region)
    errors = _mean_errors(data if chosen == whole_name(data) else data.sel(region=[chosen]))
    return pd.DataFrame({"share_error": errors}).rename_axis("forecast")


def _measure(data: xr.Dataset) -> str:
    """Earlier releases scored only cars."""
    return str(data.attrs.get("measure", "electric share of cars sold"))


def _errors(data: xr.Dataset) -> xr.DataArray:
    return 100 * abs(data.forecast_share.isel(year=-1) - data.observed_share.isel(observed_year=-1))


def _mean_errors(data: xr.Dataset) -> dict[str, float]:
    return dict(_errors(data).weighted(data.observed_sales).mean("region").to_pandas().to_dict())


def scores(data: xr.Dataset) -> dict[str, Any]:
    """China is a third of the world's market and far ahead, so the scores are given without it too."""

    def scored(some: xr.Dataset) -> dict[str, Any]:
        errors = _mean_errors(some)
        return {"share_error": errors.pop("model"), "baselines": errors}

    origin, countries = int(data.year[0]), data.region.values.tolist()
    sector, horizon = data.attrs.get("sector", "cars"), int(data.year[-1]) - origin
    found = {"sector": sector, "measure": _measure(data), "origin": origin, "horizon": horizon, "countries": countries}
    if "forecast_band" in data:
        (low, high), seen = data.forecast_band.values[..., -1], data.observed_share.values[:, -1]
        found["coverage"] = float(((low <= seen) & (seen <= high)).mean())
    others = {"without_china": scored(data.drop_sel(region=_CHINA))} if _CHINA in countries and countries[1:] else {}
    by_country = pd.DataFrame(_errors(data).transpose("region", "forecast").to_pandas()).to_dict("index")
    return found | scored(data) | others | {"by_country": by_country}


def charts(data: xr.Dataset) -> dict[str, Chart]:
    largest = data.sortby("observed_sales", ascending=False).isel(region=slice(_PANELS))
    years, names = largest.observed_year.values, ["Observed", METHODS["model"], METHODS["pooled_logistic"]]
    forecasts = largest.forecast_share.sel(forecast=["model", "pooled_logistic"]).reindex(year=years)
    paths = 100 * np.stack([largest.observed_share.values, *forecasts.values], axis=1)
    values = chart_values(paths[None], [whole_name(data)], largest.region.values, names, years)
    colours = dict(zip(names, ["#222222", SCENARIO_COLOURS[2], SCENARIO_COLOURS[4]], strict=True))
    chart = Chart(
        *(_measure(data).capitalize(), "The largest markets, each on its own scale.", "%", values, colours),
        dashes=dict(zip(names, DASHES, strict=False)),
        own_scales=True,
        columns=4,
    )
    return {"ambient_share" if "heater" in data.coords else "electric_share": chart}


def _page(data: xr.Dataset) -> bytes:
    found, target = scores(data), int(data.year[-1])
    totals = {"All": found} | ({"Without China": found["without_china"]} if "without_china" in found else {})
    errors = {name: {"model": each["share_error"]} | each["baselines"] for name, each in totals.items()}
    rows = [
        [name, *(f"{own[method]:.1f}" for method in METHODS)] for name, own in (errors | found["by_country"]).items()
    ]
    page = render(
        "analysis.html",
        charts(data),
        kicker=f"Hindcast of {found['sector']}",
        title=f"The {found['measure']} in {target}, forecast from {found['origin']}",
        lead=f"The mean error is {found['share_error']:.1f} points, with countries weighted by their size. "
        "The forecast sees no later sales, prices or policies.",
        tables={"Errors, in points": (["Market", *METHODS.values()], rows)},
        notices=str(data.attrs["notices"]).splitlines(),
    )
    return page.encode()


@dataclass(frozen=True)
class HindcastViews:
    iamc_bytes: Callable[[xr.Dataset], bytes]
    summary, scores, charts = staticmethod(summary), staticmethod(scores), staticmethod(charts)

    def files(self, data: xr.Dataset, study: Study) -> dict[str, bytes]:
        return {"report.html": _page(data), "iamc.csv": self.iamc_bytes(data)}
