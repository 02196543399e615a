"""One scenario, read and checked for the wedges engine."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.errors import Problems, listing, suggest
from techladder.models.wedges import checks
from techladder.models.wedges.measures import Measures, read_measures
from techladder.models.wedges.schema import (
    IAMC_COLUMNS,
    KINDS,
    OPTIONAL_TABLES,
    PARAMETERS,
    REQUIRED_TABLES,
    WedgesOptions,
)
from techladder.study.inputs import Input, Inputs
from techladder.study.labels import Labels, fold
from techladder.study.model import Case
from techladder.study.parameters import Parameter, ParameterSet
from techladder.study.policies import find_kind, schedule
from techladder.study.reader import Reader, Readings
from techladder.study.series import read_series


@dataclass(frozen=True)
class Portfolio:
    scenario: str
    options: WedgesOptions
    measures: Measures
    inputs: Inputs
    own_paths: Floats  # (year, measure): Mt CO2/yr for a measure whose trendline is a table
    holds: list[tuple[int, Flags]]  # the year whose level is held, counted from the start, and the years that hold it
    closers: list[int]


def read_portfolio(case: Case, readings: Readings, problems: Problems) -> Portfolio | None:
    reader, options = (
        Reader(case, readings, problems, REQUIRED_TABLES, OPTIONAL_TABLES, ("measures",)),
        case.section("wedges"),
    )
    reader.check_size(len(reader.rows("measures")), 1)
    baseline, (cap, holds), measures = _baseline(reader, options), _targets(reader), read_measures(reader)
    if measures is None:
        return None
    regions, rows = Labels("region", [options.region]), {name: [i] for i, name in enumerate(measures.names)}
    if readings.setdefault("region", options.region) != options.region:
        problems.add(case.place("wedges", "region"), "all scenarios share the region. Set it for the study.")
    given = ParameterSet(PARAMETERS, measures.names, regions, {})
    reader.fill(given, "parameters")
    values = checks.needed_values(reader, given, measures)
    inputs = {f"parameters.{p.name}": Input(p, values[p.name], rows if p.by_technology else {}) for p in PARAMETERS}
    assert KINDS["emission_cap"].value is not None
    inputs |= {
        "policies.emission_cap": Input(
            KINDS["emission_cap"].value, cap[:, None, None], changes=("value", "factor", "shift")
        ),
        "baseline": Input(
            Parameter("baseline", "Mt CO2/yr", "", least=-1e9), baseline[:, None, None], changes=("factor", "shift")
        ),
        "baseline_growth": Input(
            Parameter("baseline_growth", "1/yr", "", least=-0.2, most=0.2), np.zeros((1, 1)), {}, changes=("shift",)
        ),
        "discount_rate": Input(
            Parameter("discount_rate", "1", "", most=1), np.full((1, 1), case.settings.discount_rate), {}
        ),
    }
    closers = [
        measures.names.find(name, case.place("wedges", "close_with"), problems) for name in options.close_with or []
    ]
    for index in closers:
        if index is not None and measures.roles[index] == "under_way":
            problems.add(
                case.place("wedges", "close_with"),
                f"{measures.names[index]} is under way, so it is not scaled. Name another.",
            )
    portfolio = Portfolio(
        *(case.scenario, options, measures, Inputs(inputs, case.years, regions, {})),
        *(_own_paths(reader, measures), holds, [index for index in closers if index is not None]),
    )
    return portfolio if reader.faultless else None


def _baseline(reader: Reader, options: WedgesOptions) -> Floats:
    """The chosen rows: one path, or the sum of the variables that are named."""
    records, problems, years = reader.rows("baseline"), reader.problems, reader.case.years
    for column in IAMC_COLUMNS if records else ():
        present = Labels(column, dict.fromkeys(record.text(column) for record in records))
        wanted, place = options.baseline_rows.get(column), reader.case.place("wedges", "baseline_rows", column)  # type: ignore[call-overload]
        if missing := [name for name in wanted or [] if present.get(name) is None]:
            problems.add(
                place,
                f'the baseline has no such row with the {column} "{missing[0]}". '
                f"{suggest(missing[0], filter(None, present))}",
            )
            return np.zeros(len(years))
        records = [record for record in records if wanted is None or fold(record.text(column)) in map(fold, wanted)]
    for column in IAMC_COLUMNS:
        names = list(dict.fromkeys(record.text(column) for record in records))
        if names[1:] and not (column == "variable" and column in options.baseline_rows):
            problems.add(
                reader.place("baseline"),
                f"it has rows for each {column} of {listing(names, 6)}. Choose with wedges.baseline_rows.{column}.",
            )
            return np.zeros(len(years))
    variables = Labels("variable", dict.fromkeys(record.text("variable") for record in records))
    if parents := [name for name in variables if any(other.startswith(f"{name}|") for other in variables)]:
        problems.add(
            reader.case.place("wedges", "baseline_rows"), f"{parents[0]} already holds its parts. Choose it or them."
        )
    found = read_series(records, {"variable": variables}, "Mt CO2/yr", reader.money, signed=True)
    return sum((series.on(years, "the baseline", problems) for series in found.values()), np.zeros(len(years)))


def _targets(reader: Reader) -> tuple[Floats, list[tuple[int, Flags]]]:
    """Where two of one kind overlap, the later replaces the earlier."""
    case, cap = reader.case, np.full(len(reader.case.years), UNLIMITED)
    holds: list[tuple[int, Flags]] = []
    for policy, place in case.policies:
        kind = find_kind(policy, KINDS, place, reader.problems)
        laid = schedule(policy, kind, case.years, reader.money, place, reader.problems, observed=0) if kind else None
        if kind is None or laid is None:
            continue
        if kind.value is not None:
            cap = np.where(laid.in_force, laid.value, cap)
        elif policy.start is None or policy.start not in case.years:
            reader.problems.add(place, f'stabilise needs "from": a year within {case.years[0]}-{case.years[-1]}.')
        else:
            holds = [(year, in_force & ~laid.in_force) for year, in_force in holds]
            holds.append((case.years.index(policy.start), laid.in_force))
    return cap, holds


def _own_paths(reader: Reader, measures: Measures) -> Floats:
    years, before = reader.case.years, reader.problems.count
    paths = np.zeros((len(years), len(measures.names)))
    found = read_series(reader.rows("trendlines"), {"technology": measures.names}, "Mt CO2/yr", reader.money)
    for index, (name, shape) in enumerate(zip(measures.names, measures.trendlines, strict=True)):
        if (series := found.get((index,))) is not None and shape != "table":
            reader.problems.add(
                series.place, f'the trendline of {name} is {shape}. Make it "table", or remove this row.'
            )
        elif series is not None:
            paths[:, index] = series.on(years, f"the trendline of {name}", reader.problems)
        elif shape == "table" and reader.problems.count == before:
            reader.problems.add(measures.places[index], f'{name} has no row in the table "trendlines". Add one.')
    return paths
