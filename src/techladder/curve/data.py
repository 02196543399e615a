"""Series of cost and cumulative production, from a file, a data frame or arrays."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from techladder.arrays import Floats
from techladder.curve.columns import choose_columns
from techladder.errors import Place, Problems, input_error, listing
from techladder.files.paths import user_path
from techladder.study.labels import Labels, fold
from techladder.study.tables.files import read_table
from techladder.study.tables.numbers import parse_year
from techladder.study.tables.records import Layout, Record, column_key, read_records
from techladder.study.tables.table import Cell, Table

log = logging.getLogger("techladder")
_COST_LEAP = 5  # assumed: a factor beyond what a learning rate of 50% would give
_ROLES = {"year": "year", "technology": "series", "cost": "cost", "cumulative": "cumulative production"}
_ROLES |= {"yearly": "yearly production", "prior": "prior production"}


@dataclass(frozen=True)
class Series:
    """One technology in the order of time. `lines` are its rows in `file`; `year` is None if none was given."""

    name: str
    cost: Floats
    cumulative: Floats
    year: Floats | None
    lines: list[int]
    file: Place
    columns: Mapping[str, str] = field(default_factory=dict)

    def rows(self, which: Any) -> str:
        lines = [str(line) for line in np.array(self.lines)[which]]
        return f"{'row' if self.file.in_worksheet else 'line'}{'s' * (len(lines) > 1)} {listing(lines, most=8)}"

    def part(self, chosen: slice) -> "Series":
        year = None if self.year is None else self.year[chosen]
        return replace(
            self, cost=self.cost[chosen], cumulative=self.cumulative[chosen], year=year, lines=self.lines[chosen]
        )

    def fault(self, message: str) -> Exception:
        return input_error(self.file, f"{self.name}: {message}" if self.name else message)


def read(
    data: Any = None,
    *,
    cost: Any = None,
    cumulative: Any = None,
    year: Any = None,
    yearly: Any = None,
    prior: float | None = None,
    by: str | None = None,
    technology: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Series]:
    """Every series in `data`, a file or a data frame, or only that of `technology`.

    `cost`, `cumulative`, `year`, `yearly` and `by` name columns, where the headers leave them open. Without `data`
    they are arrays. `prior` is the production before the first row of `yearly`.
    """
    named = {"cost": cost, "cumulative": cumulative, "year": year, "yearly": yearly, "technology": by}
    if isinstance(data, str | Path):
        table = read_table(user_path(data), sheet=sheet, decimal=decimal, encoding=encoding)
    elif data is None:
        arrays = {role: values for role, values in named.items() if values is not None}
        table, named = _table_of("the arrays", arrays), {role: role for role in arrays}
    else:
        table = _table_of(
            "the data frame", data.reset_index() if getattr(getattr(data, "index", None), "name", None) else data
        )
    problems = Problems()
    columns = choose_columns(table, named, problems)
    log.info("Columns: " + "; ".join(f'{_ROLES[role]} is "{header}"' for role, header in columns.items()) + ".")
    groups = _groups(table, columns, technology, problems)
    found = [_series(name, records, columns, prior, problems) for name, records in groups.items()]
    problems.raise_if_any()
    for notice in problems.notices:
        log.warning(notice)
    return found


def _table_of(name: str, columns: Any) -> Table:
    """Rows are numbered from 1, after the header."""
    header = [str(key) for key in columns]
    values = [np.atleast_1d(np.asarray(columns[key])).tolist() for key in columns]
    if len({len(column) for column in values}) > 1:
        lengths = ", ".join(f"{key} has {len(column)}" for key, column in zip(header, values, strict=True))
        raise input_error(name, f"all must be equally long, but {lengths}.")

    def cell(value: Any) -> Cell:
        return (
            float(value)
            if isinstance(value, int | float) and np.isfinite(value)
            else ""
            if value is None
            else str(value)
        )

    rows = [tuple(header), *(tuple(map(cell, row)) for row in zip(*values, strict=True))]
    return Table(name, tuple(enumerate(rows)), delimiter=None, decimal=".")


def _groups(
    table: Table, columns: Mapping[str, str], technology: str | None, problems: Problems
) -> dict[str, list[Record]]:
    keys = tuple(map(column_key, columns.values()))
    records = read_records(table, Layout(keys, others_allowed=True), problems) or []
    groups: dict[str, list[Record]] = {}
    names: dict[str, str] = {}
    for record in records:
        key = column_key(columns.get("technology", ""))
        name = record.text(key) if "technology" in columns and record.filled(key) else ""
        groups.setdefault(names.setdefault(fold(name), name), []).append(record)
    if not groups:
        problems.add(table.place(), "the table has no rows of data.")
    elif technology is not None:
        labels = Labels("technology", filter(None, groups))
        index = labels.find(technology, Place("--technology"), problems)
        groups = {} if index is None else {labels[index]: groups[labels[index]]}
    return groups


def _number(record: Record, header: str | None) -> float:
    if header is None or not record.has_number(column_key(header)):
        return np.nan
    number = record.number(column_key(header))
    return np.nan if number is None else number


def _year(record: Record, header: str | None) -> float:
    whole = parse_year(record.text(column_key(header))) if header else None
    return _number(record, header) if whole is None else whole


def _series(
    name: str, records: list[Record], columns: Mapping[str, str], prior: float | None, problems: Problems
) -> Series:
    years = np.array([_year(record, columns.get("year")) for record in records])
    order = np.argsort(years, kind="stable")
    records, years, file = [records[i] for i in order], years[order], records[0].table.place()
    cost, cumulative, yearly, before = (
        np.array([_number(record, columns.get(role)) for record in records])
        for role in ("cost", "cumulative", "yearly", "prior")
    )
    lines = [record.place.line or 0 for record in records]
    series = Series(name, cost, cumulative, years if "year" in columns else None, lines, file, columns)
    if "yearly" in columns:
        series = replace(series, cumulative=_accumulate(series, yearly, before, prior, problems))
    elif prior is not None:
        problems.add(
            Place("--prior"), "this goes with yearly production, but a cumulative column was taken. Add --yearly."
        )
    series = _complete_rows(series, problems)
    _check(series, problems)
    _note_slips(series, problems)
    return series


def _note_slips(series: Series, problems: Problems) -> None:
    """A cost that leaps between two rows with about the same production cannot have learnt its way there."""
    if len(series.cost) < 2 or (series.cost <= 0).any() or (series.cumulative <= 0).any():
        return
    change, growth = (np.abs(np.diff(np.log(values))) for values in (series.cost, series.cumulative))
    if (leaps := np.r_[False, change > np.log(_COST_LEAP) + growth]).any():
        message = f"the cost differs over {_COST_LEAP}-fold from that of the row before. Check that one unit holds."
        problems.notice(f"{series.file}, {series.rows(leaps)}: {message}")


def _accumulate(series: Series, yearly: Floats, before: Floats, prior: float | None, problems: Problems) -> Floats:
    """A row's own prior production is used where it has one. Otherwise the years are added up, and none may lack."""
    cumulative, total = np.full(len(yearly), np.nan), np.nan if prior is None else prior
    if prior is None and np.isnan(before).all():
        message = "yearly production needs the production before the first row. Give it with --prior (0 if none)."
        problems.add(series.file, message)
        return cumulative
    for row in range(len(yearly)):
        skipped = row > 0 and series.year is not None and series.year[row] - series.year[row - 1] > 1
        started = not np.isnan(cumulative[:row]).all()
        if prior is None and not np.isnan(before[row]):
            total = before[row]
        elif started and (skipped or np.isnan(total)):
            total = before[row]
            if np.isnan(total) and not np.isnan(yearly[row] + series.cost[row]):
                message = "production is missing before this row, so it cannot be added up."
                problems.add(series.file, f"{series.rows([row])}: {message}")
                break
        if started or prior is None or not np.isnan(yearly[row]):  # `prior` runs up to the first known production
            total = cumulative[row] = total + yearly[row]
    return cumulative


def _complete_rows(series: Series, problems: Problems) -> Series:
    gaps = np.isnan(series.cost + series.cumulative + (0 if series.year is None else series.year))
    if not gaps.any():
        return series
    problems.notice(f"{series.file}, {series.rows(gaps)}: left out, for lack of a year, a cost or production.")
    kept = replace(series, cost=series.cost[~gaps], cumulative=series.cumulative[~gaps])
    year = None if series.year is None else series.year[~gaps]
    return replace(kept, year=year, lines=np.array(series.lines)[~gaps].tolist())


def _check(series: Series, problems: Problems) -> None:
    repeats = np.zeros(len(series.cost) + 1, bool)
    if series.year is not None:
        repeats[1:-1] = np.diff(series.year) == 0
    faults = {
        "cost must be above 0, since it is its logarithm that is fitted": series.cost <= 0,
        "cumulative production must be above 0": series.cumulative <= 0,
        "the same year appears twice; keep one row, or name the column of technologies with --by": repeats[1:]
        | repeats[:-1],
    }
    if not repeats.any():
        message = "cumulative production falls; if the column is yearly production, name it with --yearly"
        faults[message] = np.diff(series.cumulative, prepend=-np.inf) < 0
    for message, rows in faults.items():
        if rows.any():
            problems.add(series.file, f"{series.name + ', ' if series.name else ''}{series.rows(rows)}: {message}.")


def one(data: Any, options: Mapping[str, Any]) -> Series:
    found = [data] if isinstance(data, Series) else read(data, **options)
    if len(found) > 1:
        names = listing([series.name for series in found], most=8)
        raise input_error(found[0].file, f"there are {len(found)} technologies. Choose one with --technology: {names}.")
    return found[0]
