"""The explorer of a power-sector study: its controls, charts and figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from techladder.arrays import UNLIMITED
from techladder.models.power.catalogue import FOSSIL_FUELS
from techladder.models.power.present import goals, impacts, market
from techladder.models.power.present.charts import CHARTS, optional_charts
from techladder.models.power.present.figures import FIGURES, figures
from techladder.models.power.system import PowerSystem
from techladder.present import common_controls as shared
from techladder.present.controls import (
    DEMONSTRATIONS,
    ECONOMY,
    FUEL_PRICES,
    PHASE_OUTS,
    SUBSIDIES,
    TARGETS,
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
    span,
)
from techladder.present.lines import by_scenario
from techladder.present.marks import Chart
from techladder.present.summary import Figure, rounded
from techladder.present.totals import averaged, summed

_SCHEMES = {
    "contract": ("Guaranteed price", Range(0, 200, 1, "USD/MWh"), 1.0),
    "production_credit": ("Production credit", Range(0, 60, 1, "USD/MWh"), 1.0),
    "concessional_finance": ("Cheaper capital", Range(0, 8, 0.25, "points"), 0.01),
}
_TERMS = {
    "emission_cap": "cap",
    "emission_budget": "budget",
    "generation_target": "target",
    "phase_out": "phase-out",
    "kick_start": "demonstration",
    "max_share": "share limit",
}
_ADVICE = {
    "add a phase_out": "Ask for a smaller cut, or set a date under Phase-outs.",
    "add an auction": "Ask for a smaller share.",
    "Announce the phase-out|Lift the phase_out": "Choose a later date under Phase-outs.",
    "kick.start another": "Choose a later date under Phase-outs, or add a demonstration of another technology.",
    "kick_start": "Add a demonstration of it.",
}


def controls(setup: Any, scope: Scope) -> Iterator[Control]:
    system: PowerSystem = setup.system
    generators, output = system.catalogue.generators, system.generation[:, scope.columns].sum(axis=1)
    yield from shared.carbon_price(scope, system.policies["carbon_price"])
    yield from _subsidies(system, scope)
    if setup.options.investment == "orders":
        yield from _for_new_plant(system, scope)
    emitted = (system.generation * system.values["emission_factor"][: len(generators)])[:, scope.columns].sum(axis=1)
    yield from _target(system, scope)
    yield from _caps(scope, float(emitted.sum()))
    for index, technology in enumerate(generators):
        if technology.fuel in (*FOSSIL_FUELS, "nuclear"):
            yield _phase_out(system, scope, index, emitted[index] > 0 and index in np.argsort(-emitted)[:2])
    yield from (_demonstration(system, scope, index) for index in np.flatnonzero(output == 0).tolist())
    rates = system.values["learning_rate"][:, 0]
    clean = np.array([technology.fuel not in FOSSIL_FUELS for technology in generators])
    leaders = np.argsort(-(rates[: len(generators)] ** 2) * clean * system.generation.sum(axis=1))[:2]
    for index, technology in enumerate(system.catalogue.technologies):
        yield shared.learning(technology.name, float(rates[index]), "learning_rate", float, index in leaders)
    yield from (_fuel_price(system, scope, index) for index in range(len(system.catalogue.resources)))
    yield shared.growth("demand_growth", "Extra growth of demand", scope)
    yield from _discount_rates(system, scope)


def _subsidies(system: PowerSystem, scope: Scope) -> Iterator[Control]:
    catalogue, own = system.catalogue, system.policies["capital_subsidy"][..., scope.columns]
    fuels = {fuel: rows for fuel, rows in catalogue.fuels.items() if rows and fuel in ("solar", "wind")}
    for fuel, rows in reversed(fuels.items()):
        yield shared.subsidy(scope, fuel, fuel, own[:, rows], True)
    seeded = system.policies["kick_start"] + system.policies["capacity_target"]
    for index, technology in enumerate(catalogue.technologies):
        if technology.name in catalogue.fuels or [index] in fuels.values():
            continue
        absent = index < len(system.generation) and not (
            system.generation[index, scope.columns].any() or seeded[:, index, scope.columns].any()
        )
        hint = "It has no share yet, so it also needs a demonstration." * bool(absent)
        yield shared.subsidy(scope, technology.name, technology.name, own[:, index], False, hint)


def _for_new_plant(system: PowerSystem, scope: Scope) -> Iterator[Control]:
    for kind, (label, size, factor) in _SCHEMES.items():
        for fuel in (fuel for fuel in ("solar", "wind") if system.catalogue.fuels.get(fuel)):
            key = scope.key(f"policies.{kind}.{fuel}")

            def entry(moved: Moved, key: str = key, factor: float = factor) -> Entry:
                return lever(key, "value", moved.value * factor, start=moved.start)

            yield Control(f"{kind}:{fuel}", SUBSIDIES, f"{label} for new {fuel}", size, None, entry, "", False)


def _target(system: PowerSystem, scope: Scope) -> Iterator[Control]:
    fuels, year = (
        [fuel for fuel in ("wind", "solar") if system.catalogue.fuels.get(fuel)],
        min(scope.near + 10, scope.far),
    )
    if not fuels:
        return
    policy = {"kind": "generation_target", "fuel": fuels} | ({"region": scope.region} if scope.region else {})
    yield Control(
        *("target", TARGETS, f"Share of {' and '.join(fuels)} by {year}", Range(0, 100, 1, "%"), None),
        lambda moved: policy | {"value": moved.value, "unit": "%", "from": moved.start, "year": year},
        f"Of demand{' in each region' if len(scope.columns) > 1 else ''}. The run finds the premium that it takes.",
    )


def _caps(scope: Scope, emitted: float) -> Iterator[Control]:
    def cap(path: dict[int, float]) -> Entry:
        entry = {"kind": "emission_cap", "value": {year: float(f"{level:.6g}") for year, level in path.items()}}
        return entry | ({"region": scope.region} if scope.region else {})

    def at_the_date(moved: Moved) -> Entry:
        return cap({scope.far: emitted * (1 - moved.value / 100)}) | {"announced": moved.start}

    def in_every_year(moved: Moved) -> Entry:
        return cap({moved.start: emitted, scope.far: emitted * (1 - moved.value / 100)})

    if emitted <= 0:
        return
    size, base = Range(0, 100, 1, "%"), f"the {rounded(emitted)} Mt of {scope.years[0]}"
    hint = f"Below {base}, from {scope.far} on. The run finds a carbon price that rises evenly until then."
    yield Control("cap", TARGETS, f"Cap: cut in emissions in {scope.far}", size, None, at_the_date, hint)
    hint = (
        f"Falls evenly from {base}, and binds in every year. Where emissions are growing, that takes a very high price."
    )
    yield Control("cap:path", TARGETS, f"Yearly cap: cut by {scope.far}", size, None, in_every_year, hint, False)


def _phase_out(system: PowerSystem, scope: Scope, index: int, featured: bool) -> Control:
    name, due = system.catalogue.generators[index].name, system.policies["phase_out_due"][:, index].min(axis=0)

    begun = np.array(scope.years)[(system.policies["phase_out"][:, index] > 0).argmax(axis=0)]

    def policies(moved: Moved) -> list[Entry]:
        """A date for all regions delays none that has an earlier one. The scenario's own phase-out keeps its start."""
        starts: dict[int, list[str]] = {}
        for r in (r for r in scope.columns if scope.region or due[r] > moved.value):
            start = max(moved.start, int(begun[r])) if begun[r] < moved.value else moved.start
            starts.setdefault(start, []).append(scope.regions[r])
        return [
            {"kind": "phase_out", "technology": name, "from": start, "year": int(moved.value)}
            | ({} if regions == scope.regions else {"region": regions})
            for start, regions in starts.items()
        ]

    dated = [r for r in scope.columns if due[r] < UNLIMITED]
    hint = "No more is built once changes start." + " The scenario's earlier dates and own starts are kept." * bool(
        dated
    )
    if scope.region and dated:
        hint = f"The scenario has {due[dated[0]]:.0f}, and builds no more from {max(begun[dated[0]], scope.years[1])}."
    years = Range(scope.years[1], scope.years[-1], 1, "")
    return Control(f"phase_out:{name}", PHASE_OUTS, f"Close {name} by", years, None, policies, hint, bool(featured))


def _demonstration(system: PowerSystem, scope: Scope, index: int) -> Control:
    name, own = system.catalogue.generators[index].name, system.policies["kick_start"][:, index, scope.columns]
    hint = "Of capacity, in 8 years" + (f", in place of the scenario's {100 * own.max():g}%." if own.any() else ".")
    key = scope.key(f"policies.kick_start.{name}")

    def entry(moved: Moved) -> Entry:
        by = min(moved.start + 7, scope.years[-1])
        return lever(key, "value", moved.value / 100, start=moved.start, by=by)

    label, size = f"Demonstration of {name}", Range(0, 2, 0.05, "%")
    return Control(f"demonstration:{name}", DEMONSTRATIONS, label, size, None, entry, hint, False)


def _fuel_price(system: PowerSystem, scope: Scope, index: int) -> Control:
    name = system.catalogue.resources[index].name
    key, own = scope.key(f"fuel_prices.{name}"), system.fuel_prices[scope.years.index(scope.near), index, scope.columns]
    users = {each.fuel for each in system.catalogue.generators if each.resource == index}
    return Control(
        *(f"fuel:{name}", FUEL_PRICES, f"Price of {name}", Range(20, 300, 5, "%"), 100.0),
        lambda moved: lever(key, "factor", moved.value / 100, start=moved.start, by=scope.near),
        f"Of the scenario's {span(own, ' USD/MWh')}, by {scope.near}.",
        bool(users & {"coal", "gas"}),
    )


def _discount_rates(system: PowerSystem, scope: Scope) -> Iterator[Control]:
    """The study's rate where it counts, and else a shift of the full rates."""
    study_rate, full = system.values["study_rate"], system.values["discount_rate"][:, scope.columns]
    if np.isfinite(study_rate).all():
        yield shared.discount_rate(float(study_rate.max()))
    if scope.region or not np.isfinite(study_rate).all():
        yield Control(
            *("premium", ECONOMY, "Extra discount rate", Range(-8, 8, 0.25, "points"), 0.0),
            lambda moved: lever(scope.key("parameters.discount_rate"), "shift", moved.value / 100),
            f"Added to the scenario's {span(100 * full, '%')}.",
        )


def _charts(data: xr.Dataset) -> Drawers:
    known: Drawers = CHARTS | {"wind_and_solar": _share_chart, "public_purse": _purse_chart}
    names = ("generation", "emissions", "electricity_price", "wind_and_solar", "carbon_price", "ladder", "costs")
    drawers = {name: known[name] for name in (*names, "investment", "cumulative_emissions", "public_purse")}
    return drawers | optional_charts(data) | market.drawers(data) | impacts.drawers(data)


def _share_chart(data: xr.Dataset) -> Chart:
    output = (
        data.variables["generation"].isel(technology=np.isin(data.fuel.values, ("wind", "solar"))).sum("technology")
    )
    share = data.demand.copy(
        deep=False, data=(100 * output / data.variables["demand"]).transpose(*data.demand.dims).values
    )
    caption = "Delivered wind and solar power, over demand."
    return by_scenario("Share of wind and solar", caption, "% of demand", averaged(share, data.demand))


def _purse(data: xr.Dataset) -> xr.DataArray:
    own = data.variables
    balance = own["carbon_revenue"] + own["fuel_tax_revenue"] - own["subsidy_cost"]
    return summed(data.carbon_revenue.copy(deep=False, data=balance.values))


def _purse_chart(data: xr.Dataset) -> Chart:
    caption = "Carbon and fuel-tax revenue each year, less subsidies. A carbon price pays for removals."
    return by_scenario("Public purse", caption, "billion USD", _purse(data))


def _figures(data: xr.Dataset) -> xr.Dataset:
    found = figures(data)
    paces = found.investment.values[..., 1:]
    means = found.investment.values.copy()
    means[..., 1:] = paces.cumsum(axis=-1) / range(1, paces.shape[-1] + 1)
    return found.assign(impacts.figures(data)).assign(
        investment=(found.investment.dims, means),
        public_purse=_purse(data).transpose(*found.investment.dims),
    )


LOOK = Look(
    (
        *("generation", "demand", "emissions", "cumulative_emissions", "lcoe", "electricity_price"),
        *("investment", "storage_investment", "carbon_price", "carbon_revenue", "fuel_tax_revenue", "subsidy_cost"),
        *("target_premium", "tariff", "levy_cost", "captured_co2"),
        *market.VARIABLES,
        *impacts.VARIABLES,
    ),
    _charts,
    _figures,
    some(FIGURES, "emissions", "cumulative_emissions", "wind_and_solar", "electricity_price")
    | {"public_purse": Figure("Public purse", "billion USD/yr")}
    | {"investment": Figure("Mean investment so far", "billion USD/yr")}
    | some(impacts.FIGURES, "jobs", "so2", "deaths", "fuel_imports"),
    {"emissions": Factors(), "electricity_price": Factors(), "cumulative_emissions": Factors(1e-3, 1e-3)},
    controls,
    planner="least-cost",
    goals=goals.pursued,
    terms=_TERMS,
    advice=_ADVICE,
)
