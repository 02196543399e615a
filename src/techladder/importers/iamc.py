"""Demand, carbon prices and emission baselines from a file in the IAMC format."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from techladder.errors import Place, Problems, input_error, listing
from techladder.files.atomic import empty_folder
from techladder.files.paths import user_path
from techladder.files.spreadsheet import csv_bytes
from techladder.importers.imported import Imported, save
from techladder.study.labels import Labels, fold
from techladder.study.tables.files import read_table
from techladder.study.tables.records import Layout, Record, read_records
from techladder.study.units import Money, UnitError, conversion_factor

_LABELS = ("model", "scenario", "region", "variable", "unit")
_LAYOUT = Layout((*_LABELS[1:], "year", "value"), ("model",), by_year="value", others_allowed=True, blank_rows=True)
_WHOLE_YEAR = ("year", "yearly", "annual")
_USUAL = {"demand": "Secondary Energy|Electricity", "carbon_price": "Price|Carbon", "baseline": "Emissions|CO2"}
_WANTED = {"demand": "TWh/yr", "baseline": "Mt CO2/yr"}


class Key(NamedTuple):
    model: str
    scenario: str
    region: str
    variable: str
    unit: str


Paths = dict[Key, dict[int, float]]


def import_iamc(
    file: str | Path,
    out: str | Path,
    *,
    demand: str | None = None,
    carbon_price: str | None = None,
    baseline: str | None = None,
    model: str | None = None,
    scenario: str | None = None,
    region: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Imported:
    """Write series.csv, a clean copy, and for each scenario its demand, carbon prices and baseline.

    `demand`, `carbon_price` and `baseline` name variables in place of the usual ones.
    """
    report, problems = Imported(empty_folder(out)), Problems()
    table = read_table(user_path(file), sheet=sheet, decimal=decimal, encoding=encoding, having=("variable", "unit"))
    paths = _read(read_records(table, _LAYOUT, problems) or [], problems)
    problems.raise_if_any()
    if not paths:
        raise input_error(table.place(), "the table has no values.")
    values = [value for path in paths.values() for value in path.values()]
    report.counts.update(series=len(paths), values=len(values), sum=sum(values))
    report.taken.append(f"series.csv: all {len(paths):,} series and {len(values):,} values, as a clean IAMC file.")
    report.left.extend(problems.notices)
    files, chosen = {"series.csv": _wide(_LABELS, paths)}, paths
    for column, name in {"model": model, "scenario": scenario, "region": region}.items():
        chosen = chosen if name is None else _only(chosen, column, name, f"--{column}")
    used: set[str] = set()
    for kind, name in {"demand": demand, "carbon_price": carbon_price, "baseline": baseline}.items():
        option = f"--{kind.replace('_', '-')}"
        own = _only(chosen, "variable", name or _USUAL[kind], option if name else None)
        used |= {key.variable for key in own}
        files |= _files(kind, own, Path(file).name, report)
        if not own:
            report.left.append(f"There is no {_USUAL[kind]}. Name another variable with {option}.")
    if others := list(dict.fromkeys(key.variable for key in chosen if key.variable not in used)):
        report.left.append(f"These are only in series.csv: {listing(others, 8)}.")
    return save(report, files)


def _read(records: list[Record], problems: Problems) -> Paths:
    paths: Paths = {}
    spelt: dict[tuple[str, ...], Key] = {}
    yearly: dict[tuple[tuple[str, ...], int], Record] = {}
    slices: dict[tuple[tuple[str, ...], int], Record] = {}
    _note_passed_over(records, problems)
    for record in records:
        year, value = record.year(), record.number("value") if record.has_number("value") else None
        if (key := _key(record)) is None or year is None or value is None:
            continue
        name = tuple(map(fold, key[:-1]))
        if record.has_number("subannual") and fold(record.text("subannual")) not in _WHOLE_YEAR:
            slices.setdefault((name, year), record)
        elif (first := yearly.setdefault((name, year), record)) is not record:
            if not _is_respelt(record, first):
                record.fail(_repeated(record, first))
        elif key.unit.replace(" ", "") != spelt.setdefault(name, key).unit.replace(" ", ""):
            record.fail(f"{key.variable} in {key.region} is in two units, {spelt[name].unit} and {key.unit}. Keep one.")
        else:
            paths.setdefault(spelt[name], {})[year] = value
    for at, record in slices.items():
        if at in yearly:
            problems.notice("The rows for parts of a year (the column subannual), since the whole year is given.")
        else:
            record.fail(
                f'the column subannual gives {record.text("variable")} for "{record.text("subannual")}", a part of the '
                'year. Give yearly totals (means, for prices), with subannual as "Year".'
            )
    return paths


def _is_respelt(record: Record, first: Record) -> bool:
    """Whether a row repeats a value under its name in other capitals, as our own export of cars does."""
    same = all(record.text(column) == first.text(column) for column in ("value", "unit"))
    return same and record.text("variable") != first.text("variable")


def _key(record: Record) -> Key | None:
    """The RCP database has no column of models, and writes "MODEL - SCENARIO"."""
    if not all(record.filled(column) for column in _LABELS[:-1] if column != "model" or column in record.cells):
        return None
    key = Key(*map(record.text, _LABELS))
    if key.model:
        return key
    model, _, scenario = key.scenario.partition(" - ")
    return key._replace(model=model, scenario=scenario) if scenario else key._replace(model="unnamed")


def _others(record: Record) -> list[str]:
    return [column for column in record.cells if column and column not in (*_LAYOUT.columns, "subannual")]


def _note_passed_over(records: list[Record], problems: Problems) -> None:
    if records and "model" not in records[0].cells:
        problems.notice('There is no column of models. Each is what precedes " - " in the scenario, or "unnamed".')
    if records and (others := _others(records[0])):
        problems.notice(f"These columns: {listing(others, 8)}.")
    if gaps := sum(not record.has_number("value") for record in records):
        problems.notice(f"Rows without a value: {gaps:,}.")


def _repeated(record: Record, first: Record) -> str:
    what = f"{record.text('variable')} in {record.text('region')}"
    if apart := [column for column in _others(record) if record.text(column) != first.text(column)]:
        return (
            f"{what} is split by the column {listing(apart)}, here and at {first.place}. "
            "Give one row for the whole, or a scenario or variable of its own to each."
        )
    return f"{what} is given twice, here and at {first.place}. Keep one."


def _only(paths: Paths, column: str, name: str, option: str | None) -> Paths:
    """A name that the user gave with an `option` has to be there."""
    problems = Problems()
    if option is not None:
        Labels(column, dict.fromkeys(getattr(key, column) for key in paths)).find(name, Place(option), problems)
    problems.raise_if_any()
    return {key: path for key, path in paths.items() if fold(getattr(key, column)) == fold(name)}


def _wide(header: tuple[str, ...], paths: Mapping[Any, dict[int, float]]) -> bytes:
    years = sorted({year for path in paths.values() for year in path})
    rows: list[list[Any]] = [[*key, *(path.get(year, "") for year in years)] for key, path in paths.items()]
    return csv_bytes([[*header, *map(str, years)], *rows], digits=15)


def _files(kind: str, paths: Paths, file: str, report: Imported) -> dict[str, bytes]:
    runs, files = list(dict.fromkeys(key[:2] for key in paths)), dict[str, bytes]()
    for number, run in enumerate(runs, start=1):
        own, source = {key: path for key, path in paths.items() if key[:2] == run}, f"{', '.join(run)}, in {file}"
        if kind != "baseline" and len(own) > 1 and (world := _only(own, "region", "World", None)):
            own = {key: path for key, path in own.items() if key not in world}
            report.left.append(f"The {kind} of World in {source}, since its regions are there.")
        name = kind + (f"-{number}-{re.sub(r'[^A-Za-z0-9.]+', '-', run[1])[:40]}" if runs[1:] else "")
        if fault := _unit_fault(kind, own):
            report.left.append(f"The {kind} of {source}: {fault}")
        elif kind == "carbon_price":
            files[f"{name}.yaml"] = _policies(own, source)
            report.taken.append(f"{name}.yaml: carbon prices of {source}, to paste into a scenario.")
        else:
            files[f"{name}.csv"] = _wide(
                ("region", "unit", "source"), {(k.region, k.unit, source): p for k, p in own.items()}
            )
            report.taken.append(f"{name}.csv: {next(iter(own)).variable} of {source}, as a study's table {kind}.")
    return files


def _unit_fault(kind: str, paths: Paths) -> str | None:
    """Money is left as it is, for the study to convert or refuse."""
    try:
        for key in paths if kind in _WANTED else ():
            conversion_factor(key.unit, _WANTED[kind], Money(0))
    except UnitError as error:
        return str(error)
    return None


def _policies(paths: Mapping[Key, dict[int, float]], source: str) -> bytes:
    lines = [
        {
            "kind": "carbon_price",
            "region": key.region,
            "value": dict(sorted(path.items())),
            "unit": key.unit,
            "source": source,
        }
        for key, path in paths.items()
    ]
    return "".join(["policies:\n", *(f"  - {json.dumps(line, ensure_ascii=False)}\n" for line in lines)]).encode()
