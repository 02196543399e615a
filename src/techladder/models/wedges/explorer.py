"""The explorer of a wedges study: its controls, charts and figures."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.models.wedges import charts, report
from techladder.models.wedges.reading import Portfolio
from techladder.models.wedges.solving import solve
from techladder.present import climate_report
from techladder.present import common_controls as shared
from techladder.present.controls import (
    ECONOMY,
    Control,
    Drawers,
    Entry,
    Factors,
    Look,
    Moved,
    Range,
    Scope,
    lever,
    some,
)
from techladder.present.summary import Figure


def controls(portfolio: Portfolio, scope: Scope) -> Iterator[Control]:
    inputs, found = portfolio.inputs, solve(portfolio)
    target = _net_zero(scope, found["emissions"][0].tolist(), bool(len(portfolio.closers)))
    sizes = [_size(name, index in portfolio.closers) for index, name in enumerate(portfolio.measures.names)]
    # Where no measure is scaled up to meet it, a target changes only what is uncovered.
    yield from [target, *sizes] if len(portfolio.closers) else [*sizes, target]
    dearest = np.argsort(-found["cost"][0].sum(axis=(0, 2)))[:3]
    for index, name in enumerate(portfolio.measures.names):
        rate = 1 - float(inputs["parameters.progress_ratio"][0, index, 0])
        yield shared.learning(name, rate, "progress_ratio", lambda rate: 1 - rate, index in dearest)
    yield shared.growth("baseline_growth", "Extra growth of baseline emissions", scope)
    growth = inputs["parameters.gdp_growth"].item()
    yield Control(
        *("gdp_growth", ECONOMY, "Growth of GDP", Range(-2, 6, 0.1, "% a year"), round(100 * growth, 2)),
        lambda moved: lever("parameters.gdp_growth", "shift", moved.value / 100 - growth),
    )
    yield shared.discount_rate(inputs["discount_rate"].item())


def _net_zero(scope: Scope, emissions: list[float], is_pursued: bool) -> Control:
    def policy(moved: Moved) -> Entry:
        before = moved.start - 1
        path = {before: round(emissions[scope.years.index(before)], 1), int(moved.value): 0}
        return {"kind": "emission_cap", "value": path, "unit": "Mt CO2/yr", "from": moved.start}

    hint = "A straight line to zero, in place of any cap. What the measures cannot cover shows as uncovered."
    if not is_pursued:
        hint = (
            "This scenario scales no measure up, so a date only shows what is uncovered. Raise the sizes to cover it."
        )
    return Control("net_zero", "Target", "Net zero by", Range(scope.near, scope.years[-1], 1, ""), None, policy, hint)


def _size(name: str, closes: bool) -> Control:
    return Control(
        *(f"size:{name}", "Measures", f"Size of {name}", Range(0, 400, 5, "%"), 100.0),
        lambda moved: lever(f"parameters.scale.{name}", "factor", moved.value / 100),
        "It is scaled up further to cover what the others leave." * closes,
    )


def _charts(data: xr.Dataset) -> Drawers:
    found: Drawers = {**charts.MAIN_CHARTS, "cost": charts.cost_by_scenario}
    return found | ({"warming": lambda data: climate_report.fans(data)["warming"]} if "warming" in data else {})


def _figures(data: xr.Dataset) -> xr.Dataset:
    found = report.figures(data)
    found["discounted"] = (found.cost * data.discount_factor).cumsum("year") / 1000
    if "warming" in data:
        found["warming"] = data.warming.sel(quantile=0.5, drop=True).expand_dims(region=data.region)
    return found.transpose("region", "scenario", "year")


LOOK = Look(
    (
        *("baseline", "emissions", "uncovered", "reduction", "cost", "cost_without_learning", "clean_capacity"),
        *("gdp", "gdp_share", "gdp_ceiling", "discount_factor", "warming", "concentration"),
    ),
    _charts,
    _figures,
    some(report.FIGURES, "emissions", "uncovered", "cost")
    | {"discounted": Figure("Discounted cost so far", "trillion USD"), "warming": Figure("Median warming", "°C")},
    {"emissions": Factors(chart=1e-3), "cost": Factors()},
    controls,
    advice={"close_with": "Raise the size of a measure that has started by then."},
)
