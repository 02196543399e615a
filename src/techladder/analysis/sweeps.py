"""Every combination of some values of some inputs, as one table."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from techladder import api
from techladder.analysis.appraisal import present_rate
from techladder.analysis.appraisal.batches import Asked, Measured, joined
from techladder.analysis.appraisal.totals import needed_of, totals_of
from techladder.analysis.asking import NUMBER, Timing, timed_lever
from techladder.analysis.measures import Measure, find_measure
from techladder.analysis.members import Runner
from techladder.analysis.trials import trials_on
from techladder.arrays import Floats
from techladder.errors import InfeasibleError, input_error
from techladder.models.variables import Outcomes
from techladder.preparing import changed, choose_scenarios, loaded
from techladder.present.appraisal_tables import MEASURES
from techladder.present.policy_words import subject_of, title_of
from techladder.present.totals import choose_region, region_names
from techladder.present.trust import as_attribute
from techladder.progress import Progress
from techladder.result import Sweep
from techladder.study.inputs import Inputs
from techladder.study.levers import Lever
from techladder.study.model import Study
from techladder.study.reading import Source
from techladder.study.units import Money, UnitError, conversion_factor

MOST_VARIANTS = 100_000
_TOTALS = ("resource_cost", "consumer_cost", "public_purse", "owner_earnings", "stranded_value", "fuel_imports")
_ALSO_USUAL = ("jobs", "deaths", "firm_shortfall")  # beside a model's headline outcomes
_FIXED = ("start_year", "end_year", "engine", "dollar_year")
_AMOUNT = re.compile(rf"({NUMBER})\s*(.*)")
_FACTOR = re.compile(rf"[x*]\s*({NUMBER})|({NUMBER})\s*x")
_FAR_BELOW = 0.2  # of an input's own level: values under it were more likely meant as factors


@dataclass(frozen=True)
class _Axis:
    """One key with its values. Without a `lever`, it is changed as `--set` would."""

    key: str
    values: list[Any]
    lever: Lever | None = None


def sweep(
    study: Source,
    vary: Mapping[str, Iterable[Any]],
    *,
    outcomes: str | Iterable[str] | None = None,
    year: int | None = None,
    region: str | None = None,
    scenarios: str | Iterable[str] | None = None,
    start: int | None = None,
    by: int | None = None,
    until: int | None = None,
    discount_rate: float | None = None,
    engine: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in `vary`, on the study's first scenario or on `scenarios`.

    A key that `--set` takes is changed as it would be there. Any other is a lever, timed as in `threshold`; a value
    such as "1.5x" multiplies it. `outcomes` are added to the usual columns, and the first is charted.
    """
    study = loaded(study)
    names = choose_scenarios(study, scenarios or study.scenarios[0])
    runner, rate = Runner.of(study, names[0], engine, accounts=True), present_rate(study, discount_rate)
    columns = _columns(runner.outcomes, [outcomes] if isinstance(outcomes, str) else list(outcomes or []), year, region)
    charted, inputs = next(iter(columns.values())), runner.engine.inputs(runner.ready.varied())
    grid = {key: _listed(key, values) for key, values in vary.items()}
    variants = len(names) * prod(map(len, grid.values()))
    if not grid or variants > MOST_VARIANTS:
        raise input_error("--vary", f"give at least one key, and at most {MOST_VARIANTS:,} combinations.")
    timing, money = Timing(start, by, until), study.settings.money

    def axes_for(inputs: Inputs) -> list[_Axis]:
        return [_axis(study, inputs, key, values, timing, charted.year, money) for key, values in grid.items()]

    axes = axes_for(inputs)
    run = runner.engine.simulate(runner.ready.varied())[0]
    region, years = choose_region(run, region), runner.outcomes.coordinates["year"]
    path = [replace(charted, indices=([at], *charted.indices[1:])) for at in range(len(years))]
    asked = Asked(needed_of(run), rate, region_names(run).index(region), [*columns.values(), *path])
    parts, notices = list[Measured](), [notice for axis in axes for notice in _far_below(inputs, axis)]
    with trials_on(runner.engine.name, threads, scheduler) as trials:
        for varied, name in _cases(study, axes, names):
            own = Runner.of(varied, name, engine)
            levers, count = _lever_grid(axes_for(own.engine.inputs(own.ready.varied())))
            done = count * len(parts)
            advance = None if progress is None else lambda more, _, done=done: progress(done + more, variants)
            found = trials.run(varied, name, asked, levers, count, advance)
            parts.append(found._replace(failures={done + at: reason for at, reason in found.failures.items()}))
    found = joined(parts)
    if len(found.failures) == variants:
        raise InfeasibleError(f"Every variant failed. In the first, {found.failures[0]}.")
    if found.failures:
        notices.append(f"{len(found.failures):,} of {variants:,} variants failed. The column `failure` says why.")
    data = _dataset(found, list(totals_of(run, rate).measures), columns, axes, names, inputs, years)
    data = data.assign_attrs(discount_rate=rate, region=region, outcome_year=charted.year, timing=_timing(axes, inputs))
    data = data.assign_attrs(trust=as_attribute(runner.engine.trust(study), [region]))
    return Sweep(api.stamped(data, study, runner.engine.name, notices, kind="sweep"), study)


def _listed(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise input_error(f"--vary {key}", "give a list of values.")
    found = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not found or any(value in ("", None) for value in found):
        raise input_error(f"--vary {key}", "a value is missing. Write KEY=A,B,C, such as carbon_price=0,50,100.")
    if twice := [value for at, value in enumerate(found[:1000]) if value in found[:at]]:
        raise input_error(f"--vary {key}", f"{twice[0]} is given twice. Keep one.")
    return found


def _columns(outcomes: Outcomes, wanted: list[str], year: int | None, region: str | None) -> dict[str, Measure]:
    """The user's outcomes, and then the model's usual ones."""
    short = {name: word for word, name in outcomes.short_names.items()}
    usual = ["emissions"]
    for name in (*(name.removeprefix("world_") for name in outcomes.headline), *_ALSO_USUAL):
        if name in outcomes.variables and name not in _TOTALS:
            labelled = outcomes.variables[name].dimensions[1:-1]
            parts = outcomes.coordinates[labelled[0]] if labelled else []
            usual += [f"{short.get(name, name)}.{part}" for part in parts] if labelled else [name]
    return {text: find_measure(outcomes, text, year, region, "--outcome") for text in dict.fromkeys([*wanted, *usual])}


def _axis(study: Study, inputs: Inputs, key: str, values: list[Any], timing: Timing, year: int, money: Money) -> _Axis:
    place, (first, _, rest) = f"--vary {key}", key.partition(".")
    factors = [_FACTOR.fullmatch(str(value).strip()) for value in values]
    if key in _FIXED:
        raise input_error(place, "the variants of a sweep have to share this. Give it with --set.")
    is_setting = first == "parameters" or first in type(study.settings).model_fields
    if is_setting and not any(factors) and (first != "policies" or rest.partition(".")[0].isdecimal()):
        return _Axis(key, values)
    if any(factors) and not all(factors):
        raise input_error(place, "write all its values as factors, such as 1x,1.5x, or none.")
    lever = timed_lever(inputs, key, timing, year, place, as_factor=all(factors))
    numbers = [
        float(factor[1] or factor[2]) if factor else _number(value, lever, money, place)
        for value, factor in zip(values, factors, strict=True)
    ]
    least = lever.start or lever.least if inputs.known[lever.cells.input].is_date else lever.least
    least = max(least, 0.0) if lever.change == "at_least" else least
    if beyond := [number for number in numbers if not least <= number <= lever.most]:
        bound = f"at most {lever.most:.4g}" if beyond[0] > lever.most else f"at least {least:.4g}"
        raise input_error(place, f"{beyond[0]:g} is out of range: it has to be {bound} ({lever.unit}).")
    if len(set(numbers)) < len(numbers):
        raise input_error(place, "a value is given twice. Keep one.")
    return _Axis(key, numbers, lever)


def _number(value: Any, lever: Lever, money: Money, place: str) -> float:
    if (match := _AMOUNT.fullmatch(str(value).strip())) is None:
        raise input_error(place, f'"{value}" is not a number.')
    try:
        return float(match[1]) * conversion_factor(match[2] or lever.unit, lever.unit, money)
    except UnitError as error:
        raise input_error(place, str(error)) from error


def _far_below(inputs: Inputs, axis: _Axis) -> Iterator[str]:
    if axis.lever is None or axis.lever.change != "value" or axis.lever.cells.input != "fuel_prices":
        return
    usual = float(inputs["fuel_prices"][0, 0][np.ix_(*map(list, axis.lever.cells[1:]))].mean())
    if max(axis.values) < _FAR_BELOW * usual:
        yield f"{axis.key} is set in {axis.lever.unit}, and is about {usual:.3g} now. For a factor, write 1.5x."


def _cases(study: Study, axes: Sequence[_Axis], scenarios: Sequence[str]) -> Iterator[tuple[Study, str]]:
    settings = [axis for axis in axes if axis.lever is None]
    for values in product(*(axis.values for axis in settings)):
        overrides = {axis.key: value for axis, value in zip(settings, values, strict=True)}
        varied = changed(study, overrides) if overrides else study
        yield from ((varied, name) for name in scenarios)


def _lever_grid(axes: Sequence[_Axis]) -> tuple[list[tuple[Lever, Floats]], int]:
    levers = [axis.lever for axis in axes if axis.lever]
    rows = np.array(list(product(*(axis.values for axis in axes if axis.lever))))
    return list(zip(levers, rows.T, strict=True)), len(rows)


def _timing(axes: Sequence[_Axis], inputs: Inputs) -> str:
    floors = [axis.lever for axis in axes if axis.lever and axis.lever.change == "at_least"]
    if not floors:
        return ""
    first, by, until = floors[0].start or inputs.years[1], floors[0].by, floors[0].until
    when = f"from {first}" + (f", in full by {by}" if by else "") + (f", until {until}" if until else "")
    return f"A policy's level is a floor under the scenario's own, {when}."


def _dataset(
    found: Measured,
    measures: list[str],
    columns: dict[str, Measure],
    axes: list[_Axis],
    scenarios: list[str],
    inputs: Inputs,
    years: list[int],
) -> xr.Dataset:
    figures = {name: (found.values[:, at], each.unit, each.label) for at, (name, each) in enumerate(columns.items())}
    for name in (name for name in _TOTALS if name in measures):  # it replaces a single year's, if that was asked for
        label, unit = MEASURES[name]
        figures[name] = (found.totals[:, measures.index(name)], unit, f"{label.lower()}, present value")
    # The variants ran by setting, scenario and lever. The table goes by scenario, and then by the keys as given.
    ran = [
        *(at for at, axis in enumerate(axes) if not axis.lever),
        -1,
        *(at for at, axis in enumerate(axes) if axis.lever),
    ]
    sizes = [len(scenarios) if at < 0 else len(axes[at].values) for at in ran]
    order = np.arange(len(found.values)).reshape(sizes).transpose(np.argsort(ran)).ravel()
    rows = list(product(scenarios, *(map(_text, axis.values) for axis in axes)))
    values, units, labels = zip(*figures.values(), strict=True)
    charted, places = next(iter(columns.values())), [*inputs.regions, *inputs.groups]
    variables = {
        "figure": (
            ("variant", "column"),
            np.transpose(values)[order],
            {"units": "see column_unit", "long_name": "Each outcome"},
        ),
        "path": (
            ("variant", "year"),
            found.values[order, len(columns) :],
            {"units": charted.unit, "long_name": "The first, by year"},
        ),
    }
    coordinates = {
        **{"year": years, "scenario": ("variant", [row[0] for row in rows])},
        "setting": (("variant", "key"), np.array([row[1:] for row in rows], str)),
        "failure": ("variant", [found.failures.get(at, "") for at in order.tolist()]),
        "key": [axis.key for axis in axes],
        "key_title": (
            "key",
            [title_of(*subject_of(axis.lever.key if axis.lever else axis.key, places)) for axis in axes],
        ),
        "key_unit": ("key", [_unit(axis, inputs) for axis in axes]),
        **{"column": list(figures), "column_unit": ("column", list(units)), "column_label": ("column", list(labels))},
    }
    return xr.Dataset(variables, coordinates)


def _text(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _unit(axis: _Axis, inputs: Inputs) -> str:
    if axis.lever:
        return "factor" if axis.lever.change == "factor" else axis.lever.unit
    known = inputs.known.get(subject_of(axis.key, []).family)
    return known.spec.unit if known and not any(isinstance(value, str) for value in axis.values) else ""
