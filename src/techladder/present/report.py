"""The charts, headline figures and files of a power-sector run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.formats import iamc
from techladder.present.marks import Chart
from techladder.present.page import render_run
from techladder.present.power_charts import CHARTS
from techladder.present.summary import FIGURES, figures, milestones, rounded
from techladder.present.totals import choose_region
from techladder.study.model import Study

FOCUS_YEAR = 2050  # the year that most pledges name
HEADINGS = {  # of the summary in a terminal
    "demand": "Demand\nTWh",
    "wind_and_solar": "Wind+sun\n%",
    "fossil": "Fossil\n%",
    "emissions": "Emissions\nMt CO2",
    "electricity_price": "Cost\nUSD/MWh",
    "investment": "Invested\nbn USD",
}


def charts(data: xr.Dataset) -> dict[str, Chart]:
    return {name: draw(data) for name, draw in CHARTS.items()}


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    chosen = figures(data).sel(region=choose_region(data, region), year=milestones(data), drop=True)
    frame = chosen.to_dataframe(["scenario", "year"])
    frame.attrs["units"] = {name: figure.unit for name, figure in FIGURES.items()}
    return frame


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    return {"report.html": page("report.html", charts(data), data, study).encode(), "iamc.csv": iamc.to_bytes(data)}


def page(template: str, drawn: Mapping[str, Chart], data: xr.Dataset, study: Study, **more: Any) -> str:
    found, years = figures(data), milestones(data)
    focus = FOCUS_YEAR if FOCUS_YEAR in years[1:] else years[-1]
    content = {"regions": _regions(found, years, focus), "years": years, "focus": focus, "figures": FIGURES}
    return render_run(template, drawn, data, study, **content, **more)


def _regions(found: xr.Dataset, years: list[int], focus: int) -> dict[str, dict[str, Any]]:
    """By region and scenario: each figure by year, and the findings in words."""
    every_year = found.year.values.tolist()
    arrays = {name: found[name].values for name in FIGURES}
    regions: dict[str, dict[str, Any]] = {}
    for r, region in enumerate(found.region.values.tolist()):
        for s, scenario in enumerate(found.scenario.values.tolist()):
            paths = {name: dict(zip(every_year, array[r, s].tolist(), strict=True)) for name, array in arrays.items()}
            regions.setdefault(region, {})[scenario] = paths | {
                "change": _change(paths["emissions"], focus),
                "course": _course(paths["emissions"]),
                "mean_investment": _mean(paths["investment"], focus),
            }
    return regions


def _mean(paces: dict[int, float], last: int) -> float:
    """Each pace holds since the year before it in `paces`."""
    years = [year for year in paces if year <= last]
    return float(np.average([paces[year] for year in years[1:]], weights=np.diff(years)))


def _change(emissions: dict[int, float], year: int) -> str:
    start = min(emissions)
    if emissions[year] < 0:
        return "a net removal"
    if emissions[start] <= 0:
        return f"against {rounded(emissions[start])} in {start}"
    change = emissions[year] / emissions[start] - 1
    size = "over 99%" if -1 < change < -0.99 else f"{abs(change):.0%}"
    return f"{size} {'above' if change > 0 else 'below'} {start}"


def _course(emissions: dict[int, float]) -> str:
    start, end = min(emissions), max(emissions)
    peak = max(emissions, key=lambda year: emissions[year])
    zero = next((year for year, value in emissions.items() if value <= 0 and year > peak), None)
    if emissions[peak] <= 0:
        return "Emissions are never above zero."
    if peak == end:
        return f"Emissions are at their highest in {end}."
    opening = f"Emissions stay below their {start} level" if peak == start else f"Emissions peak in {peak}"
    return f"{opening} and reach zero in {zero}." if zero else f"{opening} and do not reach zero by {end}."
