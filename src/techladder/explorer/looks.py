"""Which of its report's charts and figures each engine shows in the explorer."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import xarray as xr

from techladder.present import climate_report, markets_charts, markets_report, summary, wedges_charts, wedges_report
from techladder.present.marks import Chart
from techladder.present.power_charts import CHARTS
from techladder.present.summary import Figure

Drawers = dict[str, Callable[[xr.Dataset], Chart]]  # a chart is drawn only when the page asks for it


class Factors(NamedTuple):
    """From the unit of an ensemble's outcome to those that it is shown in."""

    chart: float = 1.0
    card: float = 1.0


class Look(NamedTuple):
    variables: tuple[str, ...]  # all that the charts and figures read
    charts: Callable[[xr.Dataset], Drawers]
    figures: Callable[[xr.Dataset], xr.Dataset]  # by region, scenario and year
    headlines: Mapping[str, Figure]
    banded: Mapping[str, Factors]  # charts of an ensemble's outcome


def _power_charts(data: xr.Dataset) -> Drawers:
    names = ("generation", "emissions", "electricity_price", "ladder", "costs", "investment")
    return {name: CHARTS[name] for name in (*names, "cumulative_emissions", "carbon_price")}


def _power_figures(data: xr.Dataset) -> xr.Dataset:
    found = summary.figures(data)
    paces = found.investment.values[..., 1:]
    means = found.investment.values.copy()
    means[..., 1:] = paces.cumsum(axis=-1) / range(1, paces.shape[-1] + 1)
    return found.assign(investment=(found.investment.dims, means))


def _markets_charts(data: xr.Dataset) -> Drawers:
    markets = data.market.values.tolist()
    mixes = {markets_charts.slug("mix", name): partial(markets_charts.market_mix, market=name) for name in markets}
    return {**markets_charts.MAIN_CHARTS, **mixes}


def _wedges_charts(data: xr.Dataset) -> Drawers:
    found: Drawers = {**wedges_charts.MAIN_CHARTS, "cost": wedges_charts.cost_by_scenario}
    return found | ({"warming": lambda data: climate_report.fans(data)["warming"]} if "warming" in data else {})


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
        {"emissions": Factors(), "electricity_price": Factors(), "cumulative_emissions": Factors(1e-3, 1e-3)},
    ),
    "markets": Look(
        ("supply", "heat", "emissions", "cumulative_emissions", "cost", "input_use"),
        _markets_charts,
        markets_report.figures,
        _some(markets_report.FIGURES, "emissions", "cumulative_emissions", "clean_share", "energy_cost", "hydrogen"),
        {"emissions": Factors(), "energy_cost": Factors()},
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
        {"emissions": Factors(chart=1e-3), "cost": Factors()},
    ),
}
