"""The charts and words for one state of the page."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import xarray as xr

from techladder.analysis.blocks import QUANTILES
from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.errors import InfeasibleError, InputError, input_error, listing
from techladder.explorer.runs import MEMBERS, YOURS, Run, Runs
from techladder.explorer.state import Design, State
from techladder.present.ensemble_report import percent
from techladder.present.goals import line_for, verdict
from techladder.present.lines import ORDER, chart_values
from techladder.present.marks import Band, Chart
from techladder.present.page import drawing
from techladder.present.palette import DASHES, SCENARIO_COLOURS
from techladder.present.ranges import HIGH, LOW, rough, rough_range
from techladder.present.regional import notices_by_region, regional_notices
from techladder.present.summary import Figure, course, gap_in_words, rounded
from techladder.present.totals import whole_name

PINNED, MINE, PLAN = "Pinned", "Yours", "Least cost"
DIFFERENCE = "_difference"  # ends the name of a chart of yours less pinned
_LINES = {MINE: (SCENARIO_COLOURS[2], DASHES[0]), PINNED: ("#333333", DASHES[1]), PLAN: ("#d55e00", DASHES[2])}
_GOAL_COLOUR = "#be185d"
_COMPILING = "The engine is being compiled, once, for up to a minute. Until then moves are slow, and the bands wait."
_BANDS = (Band("10%", "90%", 0.15), Band("25%", "75%", 0.2))
_SMALLER = {"Gt": "Mt", "Mt": "kt", "trillion": "billion", "billion": "million", "EJ": "PJ"}
_EDGES = {f"{q:.0%}": QUANTILES.index(q) for q in (0.1, 0.25, 0.75, 0.9)}


class View:
    """Bands and the plan are in it if they have been computed for this very design."""

    def __init__(self, runs: Runs, state: State) -> None:
        self.runs, self.state, self.look = runs, state, runs.look
        if state.year not in runs.years:
            raise input_error("year", f"Choose a year from {runs.years[0]} to {runs.years[-1]}.")
        runs.scope(state.region)
        self.shown = {MINE: runs.run(state.yours), PINNED: _pinned_run(runs, state)}
        if state.plan and (plan := runs.plans.done.get(state.yours)):
            self.shown[PLAN] = plan
        self.bands, self.pinned_bands = runs.bands.recall(state.yours), runs.bands.recall(state.pinned)
        self.data = _side_by_side(
            {n: self.shown[n].data for n in (PINNED, MINE, PLAN) if n in self.shown}, self.look.variables
        )
        self.region = state.region or whole_name(self.data)
        self.members = [state.region] if state.region else runs.regions
        self.goals = [goal for goal in self.shown[MINE].goals if set(goal.regions) & set(self.members)]
        self.drawers = self.look.charts(self.data)
        self._drawn: dict[str, Chart] = {}
        self.names = _with_differences(list(self.drawers), self.look.banded)

    def chart(self, name: str) -> Chart:
        if name not in self.drawers:
            return self._difference(name.removesuffix(DIFFERENCE))
        return self._styled(name, self._plain(name))

    def charts_for_page(self, only: Collection[str] | None) -> dict[str, Any]:
        """The page asks first for `only` the charts that are in sight, and then for the rest."""
        charts = {name: self.chart(name) for name in self.names if only is None or name in only}
        return {
            "charts": [
                {"name": name, "title": chart.title, "caption": chart.caption, "wide": chart.panels, **drawing(chart)}
                for name, chart in charts.items()
            ],
            "names": self.names,
        }

    def for_page(self, only: Collection[str] | None = None) -> dict[str, Any]:
        found = self.look.figures(self.data)
        at, names = found.region.values.tolist().index(self.region), found.scenario.values.tolist()
        paths = {
            name: dict(zip(names, found[name].values[at], strict=True)) for name in self.look.headlines if name in found
        }
        cards = [self._card(name, self.look.headlines[name], own) for name, own in paths.items()]
        for card in (card for card in cards if card["name"] + LOW in found):
            bounds = (found[card["name"] + end].values[at, names.index(MINE)] for end in (LOW, HIGH))
            card |= self._rough_card(self.look.headlines[card["name"]], paths[card["name"]], *bounds)
        return self.charts_for_page(only) | {
            "headline": self._headline(cards[0]),
            "course": course(dict(zip(self.runs.years, paths["emissions"][MINE].tolist(), strict=True))),
            "cards": cards,
            "goals": self._goal_cards(),
            "notices": self._notices(),
            **self._trust(),
            "has_bands": self.bands is not None,
            "has_pinned_bands": self.pinned_bands is not None,
            "has_plan": PLAN in self.shown,
        }

    def _plain(self, name: str) -> Chart:
        """The model's own chart, for the region that is shown."""
        if name not in self._drawn:
            chart = self.drawers[name](self.data)
            at = chart.values.indexes["region"].get_loc(self.region) if chart.values.sizes["region"] > 1 else 0
            self._drawn[name] = replace(chart, values=chart.values.isel(region=slice(at, at + 1)))
        return self._drawn[name]

    def _styled(self, name: str, chart: Chart) -> Chart:
        if chart.panels:
            return chart
        lines = {line: look for line, look in _LINES.items() if line in self.shown}
        chart = replace(
            chart, colours={n: c for n, (c, _) in lines.items()}, dashes={n: d for n, (_, d) in lines.items()}
        )
        chart = self._with_goal(name, chart)
        if name not in self.look.banded or not self.runs.has_bands:
            return chart
        return self._banded(name, chart, self._quantiles(name), "futures of yours")

    def _with_goal(self, name: str, chart: Chart) -> Chart:
        goals = [goal for goal in self.goals if goal.chart == name]
        if not goals:
            return chart
        label, (word, lines) = goals[0].name, verdict(goals, self.runs.years, self.state.year)
        chart = replace(chart, caption=f"{chart.caption} {label}: {word.lower()}. {lines[-1]}.")
        if (asked := line_for(goals, self.members)) is None:
            return chart
        return replace(
            chart,
            values=_with_series(chart.values, [label], asked[None]),
            colours={**chart.colours, label: _GOAL_COLOUR},
            dashes={**chart.dashes, label: DASHES[0]},
            dotted=(label,),
        )

    def _goal_cards(self) -> list[dict[str, Any]]:
        cards = []
        for name in dict.fromkeys(goal.name for goal in self.goals):
            own = [goal for goal in self.goals if goal.name == name]
            word, lines = verdict(own, self.runs.years, self.state.year)
            covered = list(dict.fromkeys(region for goal in own for region in goal.regions))
            where = "all regions" if covered == self.runs.regions else listing(covered, 2)
            label = name if covered == self.members else f"{name} for {where}"
            missed = any(goal.missed.any() for goal in own)
            cards.append(
                {"name": name.lower(), "label": label, "value": word, "unit": "", "lines": lines, "missed": missed}
            )
        return cards

    def _difference(self, name: str) -> Chart:
        chart = self._plain(name)
        values, series = chart.values, chart.values.indexes["series"]
        mine, pinned = (slice(at, at + 1) for at in map(series.get_loc, (MINE, PINNED)))
        chart = replace(
            chart,
            title=f"{chart.title}: yours less pinned",
            caption="Below zero, yours is the lower.",
            unit="percentage points" if chart.unit.startswith("%") else chart.unit,
            values=values.isel(series=mine).copy(data=values.values[:, :, mine] - values.values[:, :, pinned]),
            colours={MINE: _LINES[MINE][0]},
            dashes={},
            from_zero=True,
        )
        if not self.runs.has_bands:
            return chart
        gaps, edges = self._gaps(name), np.full((len(_EDGES), len(self.runs.years)), np.nan)
        if len(gaps):
            edges = np.quantile(gaps, [QUANTILES[at] for at in _EDGES.values()], axis=0)
        return self._banded(name, chart, edges, "futures, each the same for both scenarios")

    def _gaps(self, name: str) -> Floats:
        """Yours less pinned as (future, year), in the futures that both have run in."""
        if self.bands is None or self.pinned_bands is None:
            return np.empty((0, len(self.runs.years)))
        key = f"each_{name}" if self.state.region else f"each_world_{name}"
        gaps = self.bands[key].astype(float) - self.pinned_bands[key]
        gaps = gaps[..., self.runs.regions.index(self.state.region)] if self.state.region else gaps
        return np.asarray(gaps[~np.isnan(gaps).any(axis=1)])

    def _banded(self, name: str, chart: Chart, edges: Floats, futures: str) -> Chart:
        """Bands that have not come yet are blank, so that their arrival does not change the drawing's form."""
        joined = _with_series(chart.values, list(_EDGES), edges * self.look.banded[name].chart)
        caption = f"{chart.caption} Bands: the middle 50% and 80% of {MEMBERS} {futures}."
        return replace(chart, values=joined, bands=_BANDS, caption=caption)

    def _quantiles(self, name: str) -> Floats:
        """(edge, year)"""
        if self.bands is None or len(self.bands["failed"]) == MEMBERS:
            return np.full((len(_EDGES), len(self.runs.years)), np.nan)
        region = self.state.region
        found = self.bands[name][..., self.runs.regions.index(region)] if region else self.bands[f"world_{name}"]
        return np.asarray(found[list(_EDGES.values())])

    def _in_year(self, path: Floats) -> float:
        return float(path[self.runs.years.index(self.state.year)])

    def _headline(self, card: dict[str, Any]) -> str:
        return f"{self.region}, {self.state.year}: emissions are {card['value']} {card['unit']}, {card['lines'][0]}."

    def _card(self, name: str, figure: Figure, paths: dict[str, Floats]) -> dict[str, Any]:
        unit, scale = _readable(figure.unit, paths)
        values = {line: scale * self._in_year(path) for line, path in paths.items()}
        shown = (lambda value: f"{value:.2f}") if unit == "°C" else rounded
        lines = [difference(values[MINE], values[PINNED], unit)]
        if name in self.look.banded and np.isfinite(edges := self._quantiles(name)).all():
            scale *= self.look.banded[name].card
            low, high = (rounded(scale * self._in_year(edges[edge])) for edge in (0, -1))
            lines.append(f"80% of futures: {low} to {high}")
            lines += _paired(scale * self._gaps(name)[:, self.runs.years.index(self.state.year)])
        if PLAN in values:
            lines.append(f"{PLAN}: {shown(values[PLAN])}")
        return {"name": name, "label": figure.label, "value": shown(values[MINE]), "unit": unit, "lines": lines}

    def _rough_card(self, figure: Figure, paths: dict[str, Floats], low: Floats, high: Floats) -> dict[str, Any]:
        """Two figures and a range, for what rests on rough factors."""
        unit, scale = _readable(figure.unit, paths)
        values = {line: scale * self._in_year(path) for line, path in paths.items()}
        lines = [difference(values[MINE], values[PINNED], unit, rough)]
        lines.append(f"Range: {rough_range(scale * self._in_year(low), scale * self._in_year(high))}")
        lines += [f"{PLAN}: {rough(values[PLAN])}"] if PLAN in values else []
        return {"value": rough(values[MINE]), "lines": lines}

    def _trust(self) -> dict[str, str]:
        trust = self.runs.trust.get(self.region)
        if trust is None:
            return {"warning": "", "evidence": ""}
        return {"warning": trust.warning(self.region), "evidence": " ".join(["How far to trust it:", *trust.evidence])}

    def _of_the_region(self, run: Run) -> list[str]:
        notices = run.notices
        if self.state.region:
            notices = notices_by_region(notices, self.runs.regions, regional_notices(run.data))[self.state.region]
        return list(map(self.runs.in_words, notices))

    def _notices(self) -> list[str]:
        notices = self._of_the_region(self.shown[MINE])
        if self.runs.engine.is_compiling():
            notices.insert(0, _COMPILING)
        if self.bands is not None and len(reasons := self.bands["reasons"]):
            notices.append(f"{len(reasons)} of {MEMBERS} futures failed, and the bands leave them out: {reasons[0]}.")
        if PLAN in self.shown:
            plan = self.shown[PLAN]
            notices.append(
                "Least cost is the cheapest plan found for your scenario by a planner with foresight. "
                f"{_proof(plan.data.gap.item())} Its figures are interpolated between its periods."
            )
            notices += [f"{PLAN}: {notice}" for notice in self._of_the_region(plan)]
        return notices


def _with_series(values: xr.DataArray, names: list[str], paths: Floats) -> xr.DataArray:
    region, scenario, series, year = (values.coords.variables[dimension].values for dimension in ORDER)
    joined = np.concatenate([values.values, paths[None, None]], axis=2)
    return chart_values(joined, region, scenario, [*series, *names], year)


def _with_differences(names: list[str], banded: Collection[str]) -> list[str]:
    """Each run of charts with bands is followed by those of their differences, which puts each below its own."""
    runs = [list(run) for _, run in groupby(names, lambda name: name in banded)]
    return [name for run in runs for name in (*run, *(each + DIFFERENCE for each in run if each in banded))]


def _paired(gaps: Floats) -> list[str]:
    if not gaps.any():
        return []
    low, high = map(rounded, np.quantile(gaps, [0.1, 0.9]))
    side, chance = max(("lower", (gaps < 0).mean()), ("higher", (gaps > 0).mean()), key=lambda pair: pair[1])
    return [f"Difference: {low} to {high}; {side} in {percent(chance, len(gaps))}"]


def _readable(unit: str, paths: dict[str, Floats]) -> tuple[str, float]:
    """A smaller unit for a small system, and the factor to it."""
    size, scale = max(np.abs(path).max() for path in paths.values()), 1.0
    while 0 < size * scale < 5 and (prefix := unit.split()[0]) in _SMALLER:
        unit, scale = unit.replace(prefix, _SMALLER[prefix], 1), 1000 * scale
    return unit, scale


def _proof(gap: float) -> str:
    if (words := gap_in_words(gap)) == "0%":
        return "No plan is cheaper."
    return f"No plan can be more than {words} cheaper." if gap < 0.99 else "A far cheaper one may exist."


def _pinned_run(runs: Runs, state: State) -> Run:
    """Its faults belong to no control on the page."""
    try:
        return runs.run(state.pinned)
    except (InputError, InfeasibleError) as error:
        said = [problem.message for problem in error.problems] if isinstance(error, InputError) else [str(error)]
        message = " ".join(said).replace(f'Scenario "{YOURS}"', "it")
        raise input_error("pinned", runs.in_words(f"The pinned scenario does not run: {message}")) from error


def difference(mine: float, pinned: float, unit: str, shown: Callable[[float], str] = rounded) -> str:
    """A percentage only where it means something: between two positive amounts that are no shares or temperatures."""
    gap, side = abs(mine - pinned), "above" if mine > pinned else "below"
    if gap <= 1e-9 * max(abs(pinned), 1):
        return "the same as pinned"
    if gap < 0.005 or (unit not in ("%", "°C") and gap < 0.0005 * abs(pinned)):
        return "about the same as pinned"
    if unit == "°C":
        return f"{gap:.2f} °C {side} the pinned {pinned:.2f}"
    if unit == "%":
        return f"{rounded(gap)} points {side} the pinned {rounded(pinned)}%"
    if 0 <= mine <= 0.01 * pinned:
        return f"down from the pinned {shown(pinned)}"
    if min(mine, pinned) < 0.005 or not 0.01 < mine / pinned < 10:
        return f"{shown(gap)} {side} the pinned {shown(pinned)}"
    return f"{rounded(100 * gap / pinned)}% {side} the pinned {shown(pinned)}"


def changes_in_words(runs: Runs, design: Design) -> list[dict[str, str]]:
    found = []
    for key, region, value in design.settings:
        control = runs.controls(design.scenario, region).get(key)
        words = control.in_words(value) if control else f"{key}: {value:g}"
        found.append({"key": key, "region": region, "words": f"{region}: {words}" if region else words})
    return found


def _side_by_side(parts: dict[str, xr.Dataset], variables: tuple[str, ...]) -> xr.Dataset:
    """Stacked by hand, which is several times faster than `xr.concat`. A plan's periods are laid on the years."""
    first = next(iter(parts.values()))
    years, arrays = first.year.values, {}
    for name in (name for name in variables if all(name in part for part in parts.values())):
        dimensions = first.variables[name].dims
        stacked = [_yearly(name, part, dimensions, years) for part in parts.values()]
        arrays[name] = xr.Variable(("scenario", *dimensions), np.stack(stacked), first.variables[name].attrs)
    if "observed_generation" in first:
        arrays["observed_generation"] = first.variables["observed_generation"]
    return xr.Dataset(arrays | {"scenario": list(parts)}, first.coords)


def _yearly(name: str, part: xr.Dataset, dimensions: tuple[Hashable, ...], years: Floats) -> Floats:
    values, axis = part.variables[name].transpose(*dimensions).values, dimensions.index("year")
    own = part.variables["year"].values
    if len(own) == len(years):
        return values
    if name.endswith("investment"):  # the mean of the period that ends in its year
        return values.take(np.searchsorted(own, years), axis)
    if name == "cumulative_emissions":
        return running_total(_yearly("emissions", part, dimensions, years), years.tolist(), axis=axis)
    return np.apply_along_axis(lambda path: np.interp(years, own, path), axis, values)
