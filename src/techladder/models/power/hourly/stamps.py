"""Timestamps as grid operators write them."""

import re
from itertools import product

import numpy as np
import pandas as pd

from techladder.arrays import Indices

DAY = 1440  # minutes
_JULIAN_DAY_ZERO = 1_721_424.5  # the day before 1 January of year 1
_ORDERS = ("{year} {month} %d", "%d {month} {year}", "{month} %d {year}")
_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{1,4}|[a-z]{3,9})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{4}|\d\d?)")
# Pandas reads the days but not the clocks: it refuses 24:00, and takes "GMT+1" to lie west of Greenwich.
_CLOCK = re.compile(
    r"(?:[ t,]+(\d\d?)(?:[:.]?(\d\d))?(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)?)?"
    r" ?(z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?(?: ?\(?[a-z/]{3,9}\)?)?"
)
_INTERVAL = re.compile(r" [-\u2013] | to |(?<=[\dz])/(?=\d{4}-)")


class StampError(ValueError):
    """The stamp in this position cannot be read."""

    def __init__(self, position: int) -> None:
        self.position = position


def parse_stamps(texts: list[str]) -> tuple[Indices, bool]:
    """Minutes from the day before 1 January of year 1, and whether their offsets from UTC were given.

    An interval counts from its start. With offsets, all times are moved to the smallest, which is standard time.
    """
    days, times = [], []
    clocks: dict[str, tuple[int, int | None] | None] = {}
    for position, text in enumerate(texts):
        text = _INTERVAL.split(text.lower(), maxsplit=1)[0]
        if not (match := _DATE.match(text)):
            raise StampError(position)
        if (rest := text[match.end() :]) not in clocks:
            clocks[rest] = _clock(rest)
        if (time := clocks[rest]) is None:
            raise StampError(position)
        days.append(" ".join(filter(None, match.groups())))
        times.append(time)
    offsets = [offset for _, offset in times if offset is not None]
    if 0 < len(offsets) < len(times):
        raise StampError([offset for _, offset in times].index(None))
    minutes = _ordinals(days) * DAY + np.array([minute - (offset or 0) for minute, offset in times])
    return minutes + min(offsets, default=0), bool(offsets)


def _clock(text: str) -> tuple[int, int | None] | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second, offset_hours, offset_minutes = (int(match[i] or 0) for i in (1, 2, 3, 7, 8))
    if hour > 24 or minute > 59:
        return None
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "pm")
    offset = (60 * offset_hours + offset_minutes) * (-1 if match[6] == "-" else 1)
    return 60 * hour + minute + (second >= 30), offset if match[5] or match[6] else None


def _ordinals(days: list[str]) -> Indices:
    """In the order of day, month and year that reads most of them, and of those the one that spans least."""
    positions, distinct = pd.factorize(pd.Series(days))
    short = distinct.str.replace(r"(?<=[a-z]{3})[a-z]+", "", regex=True)  # "sept" and "september" are "sep"
    readings = [_read(short, order) for order in _ORDERS]
    best = max(readings, key=lambda found: (found.count(), found.min() - found.max()))
    if best.hasnans:
        raise StampError(int(best.isna().to_numpy()[positions].argmax()))
    return np.asarray(best.to_numpy(np.int64)[positions])


def _read(days: pd.Index, order: str) -> pd.Series:
    """The ordinal of each day that can be read in this order. Pandas would otherwise guess it from the first row."""
    found = pd.Series(np.nan, range(len(days)))
    for year, month in product(("%Y", "%y"), ("%m", "%b")):
        dates = pd.to_datetime(days, format=order.format(year=year, month=month), errors="coerce")
        found = found.fillna(pd.Series(dates.to_julian_date() - _JULIAN_DAY_ZERO))
    return found
