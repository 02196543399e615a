"""Puts a region's rows on the hours of one year."""

import calendar
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import InputError, Problems, input_error
from techladder.models.power.hourly.stamps import DAY, StampError, parse_stamps
from techladder.study.tables.table import Table

LONGEST_GAP = 24  # hours that may be filled; assumed
_EXCEL_EPOCH = datetime(1899, 12, 30).toordinal()


@dataclass(frozen=True)
class Rows:
    """A region's rows, as its messages name them."""

    table: Table
    region: str
    lines: Indices
    problems: Problems

    def error(self, row: int | np.integer, message: str) -> InputError:
        return input_error(self.table.place(int(self.lines[row])), f"{self.region}: {message}")

    def notice(self, row: int | np.integer, message: str) -> None:
        self.problems.notice(f"{self.table.place(int(self.lines[row]))}: {self.region}: {message}")


@dataclass(frozen=True)
class Timeline:
    """Each row's hour of a year of `length` hours. `zoned` says that the stamps name their time zone."""

    hours: Indices
    length: int
    start: datetime | None = None
    zoned: bool = False

    def row_at(self, hour: int | np.integer) -> np.integer:
        """The row nearest to an hour, and of two the later."""
        return np.abs(self.hours - hour - 0.25).argmin()


def from_numbers(rows: Rows, numbers: Floats, solar: Floats) -> Timeline:
    """Hours, half hours or quarter hours that count from 0 or 1, or a spreadsheet's dates."""
    if 20_000 < np.median(numbers) < 80_000 and np.ptp(numbers) < len(numbers):
        return _from_minutes(rows, np.rint((numbers + _EXCEL_EPOCH) * DAY).astype(np.int64), zoned=False)
    if (wild := np.flatnonzero((numbers < 0) | (numbers > 1e7))).size:
        raise rows.error(wild[0], f"{numbers[wild[0]]:g} is not an hour of the year. Count from 0 or 1.")
    # Only the sun's rhythm tells a year of half hours from two years of hours.
    rhythms = {n: abs(np.nan_to_num(solar) @ np.exp(2j * np.pi * numbers / (24 * n))) for n in (1, 2, 4)}
    per_hour = max(rhythms, key=rhythms.__getitem__) if numbers.max() > 9000 else 1
    minutes = np.rint((numbers - min(numbers.min(), 1)) * 60 / per_hour).astype(np.int64)
    _check_steps(rows, minutes)
    return _one_year(rows, Timeline(minutes // 60, 8784 if minutes.max() // 60 > 8760 else 8760))


def from_stamps(rows: Rows, texts: list[str]) -> Timeline:
    try:
        return _from_minutes(rows, *parse_stamps(texts))
    except StampError as error:
        message = (
            f'"{texts[error.position]}" is not a time like those of the other rows. '
            "Write hours from 1 to 8760, or times such as 2023-01-31 14:00."
        )
        raise rows.error(error.position, message) from error


def _from_minutes(rows: Rows, minutes: Indices, zoned: bool) -> Timeline:
    minutes = minutes if zoned else _standard_time(rows, minutes)
    _check_steps(rows, minutes)
    start, hours = _moment(minutes.min()), (minutes - minutes.min()) // 60
    first = start + timedelta(hours=1)  # a southern year begins in summer time
    year = first.year + (first.month > 2)
    length = 8784 if calendar.isleap(year) else 8760
    if length == 8784:
        leap_day = (minutes // DAY) - datetime(year, 2, 29).toordinal()
        if (leap_day > 0).any() and (leap_day < 0).any() and len(np.unique(hours[leap_day == 0])) <= 1:
            rows.notice(np.argmax(leap_day > 0), "29 February is absent, so the year has 365 days.")
            hours, length = hours - 24 * (leap_day > 0), 8760
    return _one_year(rows, Timeline(hours, length, start, zoned))


def _moment(minute: int | np.integer) -> datetime:
    return datetime.min + timedelta(minutes=int(minute) - DAY)


def _standard_time(rows: Rows, minutes: Indices) -> Indices:
    """Undoes summer time, which shows as one hour of a night left out and one given twice."""
    order = np.argsort(minutes, kind="stable")
    ordered = minutes[order]
    steps = np.diff(ordered)
    twice = np.flatnonzero(steps == 0)
    if not twice.size or np.ptp(ordered[twice]) >= 60 or (np.diff(twice) == 1).any():
        return minutes
    back = ordered[twice[0]]
    skips = [at for at in ordered[1:][steps == 60 + np.median(steps)] if _clocks_may_change(at)]
    skips = [at for at in skips if abs(at - back) > 90 * DAY]
    if not (_clocks_may_change(back) and skips):
        return minutes
    forward = min(skips, key=lambda at: _moment(at).weekday() != 6)
    after, before = minutes >= forward, minutes < back
    summer = after & before if forward < back else after | before
    summer[order[twice]] = True
    rows.notice(order[twice[0] + 1], "the clocks change, so summer time was put back to standard time.")
    return minutes - 60 * summer


def _clocks_may_change(minute: int | np.integer) -> bool:
    moment = _moment(minute)
    return moment.month in (3, 4, 9, 10, 11) and (moment.hour <= 4 or moment.hour == 23)


def _check_steps(rows: Rows, minutes: Indices) -> None:
    order = np.argsort(minutes, kind="stable")
    steps = np.diff(minutes[order])
    if (twice := np.flatnonzero(steps == 0)).size:
        first, second = order[twice[0] : twice[0] + 2]
        other = rows.table.place(int(rows.lines[first]))
        raise rows.error(second, f"this time is already given at {other}. Give each time of the year once.")
    if steps.size and np.median(steps) > 60:
        raise rows.error(order[1], f"the rows are {np.median(steps) / 60:g} hours apart. Give every hour.")


def _one_year(rows: Rows, timeline: Timeline) -> Timeline:
    span, last = timeline.hours.max() + 1, timeline.hours.argmax()
    if span < timeline.length - LONGEST_GAP:
        message = f"the series ends after {span:,} hours, which is only part of a year. Give all {timeline.length:,}."
        raise rows.error(last, message)
    if (beyond := np.flatnonzero(timeline.hours >= timeline.length)).size:
        if span > timeline.length + 1:
            message = f"the series spans {span:,} hours, which is more than one year. Keep one year."
            raise rows.error(beyond[timeline.hours[beyond].argmin()], message)
        rows.notice(last, "the first hour of the next year was left out.")
    return timeline
