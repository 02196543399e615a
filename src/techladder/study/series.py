"""Values by year, read from a table and laid on a study's years."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, Problems
from techladder.study.jumps import jumps
from techladder.study.labels import Labels
from techladder.study.tables.records import Record
from techladder.study.units import Money

Key = tuple[int | None, ...]
SLIP = 20.0  # assumed: a factor between two years that is more likely a slip of unit than meant


@dataclass
class Series:
    """The points of one path. If `faulty`, some were refused, and gaps are not worth a second message."""

    place: Place
    points: dict[int, float] = field(default_factory=dict)
    faulty: bool = False
    places: dict[int, Place] = field(default_factory=dict)

    def note_jumps(self, what: str, factor: float, problems: Problems) -> None:
        """Name the first point that is over `factor` times the one before it, or under its inverse."""
        positive = {year: value for year, value in self.points.items() if value > 0}
        for jump in jumps(positive, factor)[:1]:
            place = self.places.get(jump.year, self.place)
            problems.notice(f"{place}: {what} {jump}. Check that both are whole years, in the same unit.")

    def on(self, years: range, what: str, problems: Problems, *, jump: float = SLIP) -> Floats:
        """The path in each of `years`, linear between its points. It is never extended beyond them.

        A step by more than the factor `jump` gets a notice.
        """
        self.note_jumps(what, jump, problems)
        known = sorted(self.points)
        if not known:
            return np.full(len(years), np.nan)
        if (known[0] > years[0] or known[-1] < years[-1]) and not self.faulty:
            problems.add(
                self.place,
                f"{what} covers {known[0]}-{known[-1]}, but the study runs {years[0]}-{years[-1]}. "
                "Add the missing years, or change start_year or end_year.",
            )
        return np.interp(years, known, [self.points[year] for year in known])


def read_series(
    records: list[Record],
    keys: Mapping[str, Labels],
    unit: str | None,
    money: Money,
    *,
    blank_is_all: str = "",
    signed: bool = False,
) -> dict[Key, Series]:
    """Paths, never negative unless `signed`, by the labels in the columns `keys`; `blank_is_all` may be blank.

    Without a `unit`, any will do, if a path keeps to one.
    """
    found: dict[Key, Series] = {}
    units: dict[Key, str] = {}
    key: Key = ()
    place, named = None, False
    for record in records:
        if record.place is not place:  # a row with years as columns gives many records, all with the same labels
            before, place = record.problems.count, record.place
            key = tuple(_label(record, column, labels, column == blank_is_all) for column, labels in keys.items())
            named = record.problems.count == before
        year, value = record.year(), record.quantity("value", unit, money) if unit else record.number("value")
        if not named:
            continue
        series = found.setdefault(key, Series(record.place))
        if unit is None and units.setdefault(key, record.text("unit")) != record.text("unit"):
            record.fail(f'this path starts in the unit "{units[key]}". Keep to it.')
        if year is None or value is None:
            series.faulty = True
        elif value < 0 and not signed:
            record.fail(f"the value for {year} is {record.text('value')}, but cannot be negative.")
            series.faulty = True
        elif year in series.points:
            record.fail(f"{year} is given twice for the series that starts at {series.place}. Keep one.")
        else:
            series.points[year], series.places[year] = value, record.place
    return found


def _label(record: Record, column: str, labels: Labels, may_be_blank: bool) -> int | None:
    if record.text(column) == "" and (may_be_blank or len(labels) == 1):
        return None if may_be_blank else 0
    return record.label(column, labels)
