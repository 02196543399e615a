"""Which of its report's charts and figures each engine shows in the explorer."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import xarray as xr

from techladder.present import climate_report, markets_charts, markets_report, summary, wedges_charts, wedges_report
from techladder.present.marks import Chart
from techladder.present.power_charts import CHARTS, by_scenario
from techladder.present.summary import Figure

Drawers = dict[str, Callable[[], Chart]]  # a chart is drawn only when the page asks for it


class Look(NamedTuple):
    variables: tuple[str, ...]  # all that the charts and figures read
    charts: Callable[[xr.Dataset], Drawers]
    figures: Callable[[xr.Dataset], xr.Dataset]  # by region, scenario and year
    headlines: Mapping[str, Figure]
    banded: Mapping[str, float]  # charts of an ensemble's outcome, with the factor to their unit


def _power_charts(data: xr.Dataset) -> Drawers:
    names = ("generation", "emissions", "electricity_price", "ladder", "costs", "investment")
    return {name: partial(CHARTS[name], data) for name in (*names, "cumulative_emissions", "carbon_price")}


def _power_figures(data: xr.Dataset) -> xr.Dataset:
    found = summary.figures(data)
    paces = found.investment.values[..., 1:]
    means = found.investment.values.copy()
    means[..., 1:] = paces.cumsum(axis=-1) / range(1, paces.shape[-1] + 1)
    return found.assign(investment=(found.investment.dims, means))


def _markets_charts(data: xr.Dataset) -> Drawers:
    markets = data.market.values.tolist()
    mixes: Drawers = {
        markets_charts.slug("mix", name): partial(markets_charts.market_mix, data, name) for name in markets
    }
    return _drawn(markets_charts.main_charts(data)) | mixes


def _wedges_charts(data: xr.Dataset) -> Drawers:
    found = wedges_charts.main_charts(data)
    spent = data.cost.sum(["technology", "category"])
    found["cost"] = by_scenario(found["cost"].title, found["cost"].caption, found["cost"].unit, spent)
    return _drawn(found | ({"warming": climate_report.fans(data)["warming"]} if "warming" in data else {}))


def _drawn(charts: dict[str, Chart]) -> Drawers:
    return {name: partial(charts.__getitem__, name) for name in charts}


def _wedges_figures(data: xr.Dataset) -> xr.Dataset:
    found = wedges_report.figures(data)
    found["discounted"] = (found.cost * data.discount_factor).cumsum("year") / 1000
    if "warming" in data:
        found["warming"] = data.warming.sel(quantile=0.5, drop=True).expand_dims(region=data.region)
    return found.transpose("region", "scenario", "year")


def _some(figures: Mapping[str, Figure], *names: str) -> dict[str, Figure]:
    return {name: figures[name] for name in names}


LOOKS = {
    "diffusion": Look(
        (
            *("generation", "demand", "emissions", "cumulative_emissions", "lcoe", "electricity_price"),
            *("investment", "storage_investment", "carbon_price"),
        ),
        _power_charts,
        _power_figures,
        _some(summary.FIGURES, "emissions", "cumulative_emissions", "wind_and_solar", "electricity_price")
        | {"investment": Figure("Mean investment so far", "billion USD/yr")},
        {"emissions": 1.0, "electricity_price": 1.0, "cumulative_emissions": 1e-3},
    ),
    "markets": Look(
        ("supply", "heat", "emissions", "cumulative_emissions", "cost", "input_use"),
        _markets_charts,
        markets_report.figures,
        _some(markets_report.FIGURES, "emissions", "cumulative_emissions", "clean_share", "energy_cost", "hydrogen"),
        {"emissions": 1.0, "energy_cost": 1.0},
    ),
    "wedges": Look(
        (
            *("baseline", "emissions", "uncovered", "reduction", "cost", "cost_without_learning", "clean_capacity"),
            *("gdp", "gdp_share", "gdp_ceiling", "discount_factor", "warming", "concentration"),
        ),
        _wedges_charts,
        _wedges_figures,
        _some(wedges_report.FIGURES, "emissions", "uncovered", "cost")
        | {"discounted": Figure("Discounted cost so far", "trillion USD"), "warming": Figure("Median warming", "°C")},
        {"emissions": 1e-3, "cost": 1.0},
    ),
}
