"""The charts, headline figures and files of a power-sector run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.errors import listing
from techladder.models.power.countries.trust import trust_of
from techladder.models.power.iamc import iamc_bytes
from techladder.models.power.policies import ALL_KINDS
from techladder.models.power.present import TEMPLATES, grid, hindcast_report, impacts, market, outlooks, premises
from techladder.models.power.present.charts import CHARTS, optional_charts
from techladder.models.power.present.ensemble_report import ENSEMBLE
from techladder.models.power.present.figures import FIGURES, figures
from techladder.present.listings import Listing
from techladder.present.marks import Chart
from techladder.present.page import render_run
from techladder.present.summary import FOCUS_YEAR, change_in_words, course, milestones, paths_by_region, summary_frame
from techladder.present.totals import choose_region
from techladder.study.model import Study

__all__ = ["ENSEMBLE", "HEADINGS", "HINDCAST", "charts", "files", "iamc_bytes", "summary", "tables"]
HINDCAST = hindcast_report
HEADINGS = {  # of the summary in a terminal
    "demand": "Demand\nTWh",
    "wind_and_solar": "Wind+solar\n%",
    "fossil": "Fossil\n%",
    "emissions": "Emissions\nMt CO2",
    "electricity_price": "Cost\nUSD/MWh",
    "investment": "Invested\nbn USD",
}


def charts(data: xr.Dataset) -> dict[str, Chart]:
    drawers = CHARTS | optional_charts(data) | market.drawers(data) | impacts.drawers(data)
    return {name: draw(data) for name, draw in drawers.items()} | grid.charts(data)


def tables(data: xr.Dataset, study: Study) -> list[Listing]:
    return grid.adequacy(data)


def summary(data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
    return summary_frame(figures(data), FIGURES, choose_region(data, region), milestones(data))


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    return {"report.html": page("report.html", charts(data), data, study).encode(), "iamc.csv": iamc_bytes(data)}


def page(template: str, drawn: Mapping[str, Chart], data: xr.Dataset, study: Study, **more: Any) -> str:
    found, years = (
        figures(data).assign(grid.figures(data) | impacts.figures(data) | premises.figures(data)),
        milestones(data),
    )
    shown = {name: figure for name, figure in grid.FIGURES.items() if name in found}
    focus = FOCUS_YEAR if FOCUS_YEAR in years[1:] else years[-1]
    content = {"regions": _regions(found, years, focus), "years": years, "focus": focus, "figures": FIGURES}
    content |= {"grid_figures": shown, "adequacy": grid.adequacy(data), "by_orders": "band_load" in data}
    content |= {
        "trust": trust_of(study),
        "impact_figures": impacts.FIGURES if "jobs" in data else {},
        "without_factors": _without_factors(data),
        "listed": listing,
        "outlooks": outlooks.beside_outlooks(data, study),
        "premises": {name: figure for name, figure in premises.FIGURES.items() if name in found},
        "new_plant": premises.new_plant(data),
    }
    return render_run(TEMPLATES / template, drawn, data, study, ALL_KINDS, **content, **more)


def _without_factors(data: xr.Dataset) -> list[str]:
    unknown = data.region.values[data.own_factors.values[0] == 0].tolist() if "own_factors" in data else []
    return [name for name in unknown if name != "World"]


def _regions(found: xr.Dataset, years: list[int], focus: int) -> dict[str, dict[str, Any]]:
    """By region and scenario: each figure by year, and the findings in words."""
    regions = paths_by_region(found)
    for paths in (paths for scenarios in regions.values() for paths in scenarios.values()):
        paths["change"], paths["course"] = change_in_words(paths["emissions"], focus), course(paths["emissions"])
        paths["mean_investment"] = _mean(paths["investment"], focus)
    return regions


def _mean(paces: dict[int, float], last: int) -> float:
    """Each pace holds since the year before it in `paces`."""
    years = [year for year in paces if year <= last]
    return float(np.average([paces[year] for year in years[1:]], weights=np.diff(years)))
