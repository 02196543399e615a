"""Reads the table `profiles`: a year of demand, solar and wind for each region that has one."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from techladder.arrays import Floats
from techladder.errors import InputError, Problems
from techladder.models.power.hourly.sense import check_clock, check_series
from techladder.models.power.hourly.shapes import Profile, profile_of
from techladder.models.power.hourly.timeline import LONGEST_GAP, Rows, Timeline, from_numbers, from_stamps
from techladder.study.labels import Labels
from techladder.study.tables.numbers import is_missing
from techladder.study.tables.records import Layout, Record, column_key, read_records
from techladder.study.tables.table import Cell, Table, cell_text

SERIES = ("demand", "solar", "wind")
_TIMES = (
    *("hour", "time", "timestamp", "datetime", "date_time", "mtu", "period", "settlement_period", "hour_ending"),
    *("local_time", "utc_timestamp", "start_time", "start_date", "start", "date"),
)
_SAME = {"load": "demand", "settlement_date": "date"}
_PERIODS = {25: 1, 50: 2, 100: 4}  # the most in a day, when the clocks go back, and so how many make an hour
_UNIT = re.compile(r"_?[(\[].*|_[kmg]wh?$")
# These limits are assumed.
_INTERPOLATED = 3  # hours; longer gaps follow the days on either side
_MOST_FILLED = 0.05  # of the year
_OWN_USE = 0.02  # of peak output, which an idle plant may draw


def read_profiles(table: Table, regions: Labels, problems: Problems) -> dict[int, Profile]:
    """Profiles by the index of their region. One with a fault is left out, and the fault is added to `problems`."""
    table, header = _with_plain_header(table)
    required = ("hour", *SERIES, *(["region"] if len(regions) > 1 else []))
    layout = Layout(required, tuple(name for name in ("region", "date") if name in header and name not in required))
    records = read_records(table, layout, problems)
    if records == []:
        problems.add(table.place(), "the table has no rows. Give a row for each hour of a year.")
    profiles = {}
    for region, own in _by_region(records or [], regions).items():
        try:
            if profile := _read_region(own, regions[region]):
                profiles[region] = profile
        except InputError as error:
            problems.absorb(error)
    return profiles


def _with_plain_header(table: Table) -> tuple[Table, list[str]]:
    """Headers without their units, and with the column of times called hour."""
    for i, (line, cells) in enumerate(table.rows[:30]):
        keys = [_UNIT.sub("", column_key(cell)) for cell in cells]
        keys = [_SAME[key] if key in _SAME and _SAME[key] not in keys else key for key in keys]
        if len({*keys} & {*SERIES}) > 1:
            time = next((name for name in _TIMES if name in keys), None)
            keys = ["hour" if key == time else key for key in keys]
            header = tuple(k if k in ("hour", "date", *SERIES) else c for k, c in zip(keys, cells, strict=True))
            return replace(table, rows=(*table.rows[:i], (line, header), *table.rows[i + 1 :])), keys
    return table, []


def _by_region(records: list[Record], regions: Labels) -> dict[int, list[Record]]:
    found: dict[str, int | None] = {"": 0} if len(regions) == 1 else {}
    groups: dict[int, list[Record]] = {}
    for record in records:
        if (name := record.text("region")) not in found:
            found[name] = record.label("region", regions)
        if (region := found[name]) is not None:
            groups.setdefault(region, []).append(record)
    return groups


def _read_region(records: list[Record], region: str) -> Profile | None:
    # A row without values is a gap. ENTSO-E writes one for the hour that the clocks skip.
    records = [record for record in records if any(map(record.has_number, SERIES))] or records
    rows = Rows(records[0].table, region, np.array([record.place.line for record in records]), records[0].problems)
    before = rows.problems.count
    columns = {name: _numbers(records, name) for name in SERIES}
    if rows.problems.count > before:
        return None
    columns = {name: _checked(rows, name, values) for name, values in columns.items()}
    timeline = _timeline(rows, records, columns["solar"])
    if timeline is None:
        return None
    demand, solar, wind = (_hourly(rows, name, values, timeline) for name, values in columns.items())
    for name, values in zip(SERIES, (demand, solar, wind), strict=True):
        check_series(rows, name, values, timeline)
    check_clock(rows, demand, solar, timeline)
    return profile_of(demand, solar, wind, timeline.start)


def _numbers(records: list[Record], column: str) -> Floats:
    """NaN for a gap. It stops at the first fault, which thousands of rows may share."""
    cells = [record.cells.get(column, "") for record in records]
    if records[0].table.delimiter in (",", None) and records[0].table.decimal != ",":
        with suppress(ValueError):
            if np.isfinite(values := np.array(cells, dtype=np.float64)).all():
                return values
    known: dict[Cell, float] = {}
    for cell, record in zip(cells, records, strict=True):
        if cell not in known:
            if (value := np.nan if is_missing(cell) else record.number(column)) is None:
                break
            known[cell] = value
    return np.array([known.get(cell, np.nan) for cell in cells])


def _checked(rows: Rows, name: str, values: Floats) -> Floats:
    if not np.nan_to_num(values).any():
        message = (
            f"{name} is blank or zero all year, so it has no shape. Give that of a nearby place or of weather data, "
            "or remove the region's rows to use the built-in hours."
        )
        raise rows.error(0, message)
    wrong = values <= 0 if name == "demand" else values < -_OWN_USE * np.nanmax(values)
    if wrong.any():
        row = wrong.argmax()
        raise rows.error(row, f"{name} is {values[row]:g}. Give a positive number, or leave a gap blank.")
    if (below := values < 0).any():
        rows.notice(below.argmax(), f"{name} is slightly negative in {below.sum():,} rows, which were taken as zero.")
    if name == "demand" and np.nanmax(values) > 2 * np.nanquantile(values, 0.99):
        rows.notice(np.nanargmax(values), "demand is over twice that of other peaks, and sets the firm need. Check it.")
    return np.maximum(values, 0)


def _timeline(rows: Rows, records: list[Record], solar: Floats) -> Timeline | None:
    texts = [cell_text(record.cells.get("hour", "")) for record in records]
    counted = sum(bool(re.fullmatch(r"[-\d]\d{0,6}([.,]\d+)*", text)) and text.count(".") < 2 for text in texts[:9])
    if 2 * counted > len(texts[:9]):
        before, numbers = rows.problems.count, _numbers(records, "hour")
        if rows.problems.count > before:
            return None
        if np.isnan(numbers).any():
            raise rows.error(np.isnan(numbers).argmax(), "the hour is missing. Fill it in, or remove the row.")
        if "date" not in records[0].cells or numbers.max() > max(_PERIODS):
            return from_numbers(rows, numbers, solar)
        step = 60 / next(count for most, count in _PERIODS.items() if numbers.max() <= most)
        minutes = np.rint(step * (numbers - min(numbers.min(), 1))).astype(int)
        texts = [f"{minute // 60}:{minute % 60:02}" for minute in minutes]
    if "date" in records[0].cells and re.match(r"\d\d?:", texts[0]):
        days = (record.text("date").removesuffix(" 00:00:00") for record in records)
        texts = [f"{day} {text}" for day, text in zip(days, texts, strict=True)]
    return from_stamps(rows, texts)


def _hourly(rows: Rows, name: str, values: Floats, timeline: Timeline) -> Floats:
    """Hourly means, with short gaps filled."""
    given = ~np.isnan(values) & (timeline.hours < timeline.length)
    counts = np.bincount(timeline.hours[given], minlength=timeline.length)
    means = np.bincount(timeline.hours[given], values[given], timeline.length) / np.maximum(counts, 1)

    if (thin := (counts > 0) & (counts < np.minimum(np.roll(counts, 1), np.roll(counts, -1)))).any():
        rows.notice(
            timeline.row_at(thin.argmax()), f"{name} lacks part of {thin.sum():,} h, for which the rest was used."
        )
    gaps = np.flatnonzero(np.diff(np.r_[0, counts == 0, 0])).reshape(-1, 2)
    if not gaps.size:
        return means
    lengths = gaps[:, 1] - gaps[:, 0]
    if lengths.max() > LONGEST_GAP:
        message = f"{name} has a gap of {lengths.max():,} hours. Fill it: only gaps of up to {LONGEST_GAP} are filled."
        raise rows.error(timeline.row_at(gaps[lengths.argmax(), 0]), message)
    if lengths.sum() > _MOST_FILLED * timeline.length:
        message = f"{name} has gaps of {lengths.sum():,} hours in all, too many to fill. Write 0 where there was none."
        raise rows.error(timeline.row_at(gaps[0, 0]), message)
    hours, known = np.arange(timeline.length), np.flatnonzero(counts)
    filled = np.interp(hours, known, means[known])
    for first, end in gaps[lengths > _INTERPOLATED]:
        for hour in range(first, end):
            if (alike := known[known % 24 == hour % 24]).size:
                filled[hour] = np.interp(hour, alike, means[alike])
    rows.notice(
        timeline.row_at(gaps[0, 0]), f"{name} has gaps of {lengths.sum():,} h in all, filled from nearby hours."
    )
    return filled
