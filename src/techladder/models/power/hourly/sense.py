"""Checks that a year of hours looks like demand, sun or wind. What may be real gets a notice, not a refusal."""

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.models.power.hourly.timeline import Rows, Timeline

# These limits are assumed. Beside them are the extremes of 300 published series from five continents.
_LONGEST_ZERO = {"solar": 72, "wind": 120}  # hours; 39 and 109
_LONGEST_STUCK = 72  # hours at one value; 39, in demand that is rounded to two digits
_LONGEST_AT_PEAK = 720  # hours; 491, in offshore wind that is capped
_MOST_IDLE_DAYS = {"demand": 0, "solar": 10, "wind": 45}  # with no output at all; 41 for wind
_SPIKE = 3.0  # times the 99th percentile of output; 2.1
# Spans of hours, and the factor by which the peak of one may differ from that of the next. A monsoon gives 13.
_LEVELS = {"demand": (24, 3.0), "solar": (336, 8.0), "wind": (336, 20.0)}
_NOON = (10.0, 14.5)  # o'clock; 11 to 13.5 for photovoltaics in local time
_MIDNIGHT_SUN = 0.3  # of mean solar output; solar thermal plant with storage stays below it
_DIM_MONTH = 0.2  # of mean solar output, below which a month tells nothing of noon
_NIGHT = (1, 6)  # o'clock, between which no grid has its daily peak
_CLEAR_PEAK = 1.05  # times mean demand
_MONTH = 720  # hours


def check_series(rows: Rows, name: str, values: Floats, timeline: Timeline) -> None:
    """Gaps that were filled with zeros or the last value, and hours or weeks in another unit."""
    for check in (_long_run, _idle_days, _level_shift, _spike):
        if found := check(name, values):
            hour, message = found
            rows.notice(timeline.row_at(hour), message)
            return  # one fault often fails several checks


def check_clock(rows: Rows, demand: Floats, solar: Floats, timeline: Timeline) -> None:
    """Whether the series are in local time, and all in the same."""
    clock = (np.arange(timeline.length) + (timeline.start.hour if timeline.start else 0)) % 24
    night = np.where((clock == 23) | (clock == 0), solar, 0)
    if 12 * night.mean() > _MIDNIGHT_SUN * solar.mean():
        row = timeline.row_at(night.argmax())
        if not timeline.zoned:
            message = "so the times are probably in UTC. Give all three series in local time."
            raise rows.error(row, f"the sun shines at midnight, {message}")
        rows.notice(
            row, "the sun shines at midnight in the stated time zone, probably UTC. Check that demand shares it."
        )
    elif found := _odd_noon(solar, clock) or _night_peak(demand, clock):
        hour, message = found
        advice = "Check that all three series share one." if timeline.zoned else "Give all three series in local time."
        rows.notice(timeline.row_at(hour), f"{message}, as if in another time zone, such as UTC. {advice}")


def _long_run(name: str, values: Floats) -> tuple[int, str] | None:
    starts = np.flatnonzero(np.r_[True, np.diff(values) != 0])
    lengths, levels = np.diff(np.r_[starts, len(values)]), values[starts]
    most = np.full(len(starts), _LONGEST_STUCK)
    if name != "demand":
        most[levels == values.max()] = _LONGEST_AT_PEAK
        most[levels == 0] = _LONGEST_ZERO[name]
    too_long = np.where(lengths > most, lengths, 0)
    if not too_long.any():
        return None
    run = too_long.argmax()
    level = "zero" if levels[run] == 0 else f"stuck at {levels[run]:g}"
    return starts[run], (
        f"{name} is {level} for {lengths[run]:,} hours ({lengths[run] / 24:.0f} days) from here, which is taken as it "
        "stands. If that is a gap, or the time before a plant opened, give a whole year."
    )


def _idle_days(name: str, values: Floats) -> tuple[int, str] | None:
    idle = np.flatnonzero(values.reshape(-1, 24).max(axis=1) == 0)
    if len(idle) <= _MOST_IDLE_DAYS[name]:
        return None
    return 24 * idle[0], f"{name} is zero all day on {len(idle)} days, first here. If those are gaps, fill them."


def _level_shift(name: str, values: Floats) -> tuple[int, str] | None:
    span, factor = _LEVELS[name]
    starts = np.arange(0, len(values) - span + 1, span)
    peaks = np.array([np.quantile(part, 0.95) for part in np.split(values, starts[1:])])
    starts, peaks = starts[peaks > 0], peaks[peaks > 0]
    steps = np.abs(np.diff(np.log(peaks)))
    if not steps.size or steps.max() <= np.log(factor):
        return None
    at = steps.argmax()
    change = f"from {peaks[at]:.4g} to {peaks[at + 1]:.4g}"
    return starts[at + 1], f"the peaks of {name} go {change} near here. Check that one unit holds all year."


def _spike(name: str, values: Floats) -> tuple[int, str] | None:
    usual = np.quantile(values, 0.99)
    if name == "demand" or values.max() <= _SPIKE * usual:  # the peak of demand is checked before it is averaged
        return None
    return int(values.argmax()), f"{name} is {values.max():g}, where its other peaks are near {usual:g}. Check it."


def _odd_noon(solar: Floats, clock: Indices) -> tuple[int, str] | None:
    """Over the year, and then in each month, since a download may change its time zone on the way."""
    spans = {"": slice(0, len(solar))}
    for start in range(0, len(solar) - _MONTH + 1, _MONTH):
        spans[f" in days {start // 24 + 1} to {(start + _MONTH) // 24}"] = slice(start, start + _MONTH)
    for when, span in spans.items():
        noon = _mean_time(solar[span], clock[span])
        if solar[span].mean() > _DIM_MONTH * solar.mean() and not _NOON[0] <= noon <= _NOON[1]:
            hour = span.start + int(solar[span][:24].argmax())
            minutes = round(60 * noon)
            return hour, f"solar noon{when} is at {minutes // 60}:{minutes % 60:02}, not near 12:00"
    return None


def _mean_time(weights: Floats, clock: Indices) -> float:
    """The circular mean of the time of day, with each hour at its middle."""
    angle = np.angle(weights @ np.exp(2j * np.pi * (clock + 0.5) / 24))
    return float(24 * angle / (2 * np.pi) % 24)


def _night_peak(demand: Floats, clock: Indices) -> tuple[int, str] | None:
    day = np.array([demand[clock == hour].mean() for hour in range(24)])
    peak = int(day.argmax())
    if not _NIGHT[0] <= peak < _NIGHT[1] or day[peak] < _CLEAR_PEAK * day.mean():
        return None
    return int(np.argmax(clock == peak)), f"demand has its daily peak at {peak}:00, while the sun is in local time"
