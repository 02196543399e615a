"""The controls of a wedges study."""

from collections.abc import Iterator

import numpy as np

from techladder.engines.wedges.reading import Plan
from techladder.engines.wedges.solving import solve
from techladder.explorer.controls import shared
from techladder.explorer.controls.model import ECONOMY, Control, Entry, Moved, Range, Scope, adjustment


def controls(plan: Plan, scope: Scope) -> Iterator[Control]:
    dials, found = plan.dials, solve(plan)
    yield _net_zero(scope, found["emissions"][0].tolist())
    yield from (_size(name, index in plan.closers) for index, name in enumerate(plan.measures.names))
    dearest = np.argsort(-found["cost"][0].sum(axis=(0, 2)))[:3]
    for index, name in enumerate(plan.measures.names):
        rate = 1 - float(dials["parameters.progress_ratio"][0, index, 0])
        yield shared.learning(name, rate, "progress_ratio", lambda rate: 1 - rate, index in dearest)
    yield shared.growth("baseline_growth", "Extra growth of baseline emissions", scope)
    growth = dials["parameters.gdp_growth"].item()
    yield Control(
        *("gdp_growth", ECONOMY, "Growth of GDP", Range(-2, 6, 0.1, "% a year"), round(100 * growth, 2)),
        lambda moved: adjustment("parameters.gdp_growth", "shift", moved.value / 100 - growth),
    )
    yield shared.discount_rate(dials["discount_rate"].item())


def _net_zero(scope: Scope, emissions: list[float]) -> Control:
    def policy(moved: Moved) -> Entry:
        before = moved.start - 1
        path = {before: round(emissions[scope.years.index(before)], 1), int(moved.value): 0}
        return {"kind": "emission_cap", "value": path, "unit": "Mt CO2/yr", "from": moved.start}

    hint = "A straight line to zero, in place of any cap. What the measures cannot cover shows as uncovered."
    return Control("net_zero", "Target", "Net zero by", Range(scope.near, scope.years[-1], 1, ""), None, policy, hint)


def _size(name: str, closes: bool) -> Control:
    return Control(
        *(f"size:{name}", "Measures", f"Size of {name}", Range(0, 400, 5, "%"), 100.0),
        lambda moved: adjustment(f"parameters.scale.{name}", "factor", moved.value / 100),
        "It is scaled up further to cover what the others leave." * closes,
    )
