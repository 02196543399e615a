"""The rows of one scenario's tables, checked against what its engine expects."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar, cast

from techladder import limits
from techladder.errors import Place, Problems, input_error, suggest
from techladder.study.model import Case
from techladder.study.parameters import ParameterSet
from techladder.study.schema import GENERAL_TABLES
from techladder.study.tables.records import Layout, Record, read_records

Found = TypeVar("Found")
# What has been made of a study's tables, for its scenarios to share. Whoever prepares them starts with an empty one.
Readings = dict[Any, Any]


class Reader:
    """Reads as much as it can, so that one pass finds every problem. All scenarios share the `structural` tables."""

    def __init__(
        self,
        case: Case,
        readings: Readings,
        problems: Problems,
        required: Mapping[str, Layout],
        optional: Mapping[str, Layout],
        structural: Collection[str],
    ) -> None:
        self.case, self.readings, self.problems, self.money = case, readings, problems, case.settings.money
        self._start = problems.count
        self._damaged: set[str] = set()  # tables that lost rows, so what they lack is not reported again
        known = [*required, *optional, *GENERAL_TABLES]
        for key in case.tables.keys() - set(known):
            problems.add(case.table_places[key], f'unknown table "{key}". {suggest(key, known)}')
        for key in {*structural, *GENERAL_TABLES} & case.replaced_tables:
            problems.add(case.table_places[key], f'all scenarios share the table "{key}". Remove this.')
        self.records = {
            key: self._read_table(key, layout, key in required) for key, layout in {**required, **optional}.items()
        }

    @property
    def faultless(self) -> bool:
        return self.problems.count == self._start and None not in self.records.values()

    def rows(self, table: str) -> list[Record]:
        return self.records[table] or []

    def place(self, table: str) -> Place:
        found = self.case.tables.get(table)
        return found.place() if found else self.case.place("tables")

    def check_size(self, technologies: int, regions: int, steps_per_year: int = 1) -> None:
        """Ends the reading, before any array of that size is made."""
        cells = technologies * regions * len(self.case.years)
        sizes = {
            limits.TECHNOLOGIES: technologies,
            limits.KEPT_CELLS: cells * len(self.case.settings.scenarios),
            limits.STEPPED_CELLS: cells * steps_per_year,
        }
        for limit, size in sizes.items():
            if message := limit.exceeded(size, "Merge some, or split the study."):
                raise input_error(self.case.place(), message)

    def fill(self, given: ParameterSet, *tables: str) -> None:
        """Apply these tables of parameters, and then the scenario's and the user's changes."""
        if self.records["parameters"] is None or "parameters" in self._damaged:
            given.faulty |= set(given.known)
        for table in tables:
            given.apply(self.once(table, ParameterSet.read, given, self.rows(table), self.money))
        for override in self.case.parameter_overrides:
            given.override(override, self.money, self.problems)

    def once(self, tables: str, read: Callable[..., Found], *arguments: Any) -> Found:
        """Scenarios mostly share their tables, so a faultless reading is kept. `tables` names all that it reads."""
        key = (read, tables, *map(self.case.tables.get, tables.split()), self.case.years)
        before = self.problems.count
        if key not in self.readings:
            found = read(*arguments)
            if self.problems.count > before:
                return found
            self.readings[key] = found
        return cast(Found, self.readings[key])

    def _read_table(self, key: str, layout: Layout, required: bool) -> list[Record] | None:
        """No rows for an absent optional table, and None for one that cannot be used."""
        case, problems = self.case, self.problems
        if key not in case.tables:
            if required:
                problems.add(case.place("tables"), f'the table "{key}" is missing. Add "{key}: {key}.csv".')
            return None if required else []
        table, before = case.tables[key], problems.count
        records = self.once(key, read_records, table, layout, problems) if table else None
        if problems.count > before or records is None:
            self._damaged.add(key)
        if required and records == []:
            problems.add(self.place(key), "the table has a header but no rows.")
            return None
        return records
