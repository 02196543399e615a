"""Checks each country's recent years against one another, and against the choice of the start year."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems, listing
from techladder.generation.table import RECENT_YEARS, Generation
from techladder.study.fuels import FUELS
from techladder.study.jumps import Jump, jumps, stands_out

Regions = Mapping[str, Sequence[str]]
# These are assumed, and set so that Our World in Data's table passes but for a few real collapses.
_ANY_TOTAL = 3.0  # the factor by which no total moves in a year
_LARGE_STEP = 1.5  # the same where all fuels move together
_LAST_FALL = 1.15  # the same for a fall in the last year; ten months give 1.2
_EACH_FUEL = 1.1  # the factor by which each main fuel then moves
_MAIN_FUEL = 0.05  # of a country's generation
_ONE_FUEL = 8.0  # a slipped decimal point gives 10
_UNMATCHED = 0.75  # of one fuel's move, which then shows in the total too
_NEW_PLANT = 0.5  # of a country's generation, which one new plant may add
_MATTERS = 0.01  # of a region's generation
_ROUNDED_TO = 0.01  # TWh, as in Ember's tables


class _Finding(NamedTuple):
    code: str
    jump: Jump
    fuel: str | None  # None for the total
    twh: float


def note_jumps(table: Generation, regions: Regions, problems: Problems, option: str | None = None) -> None:
    """Name the years that look incomplete or in another unit. `option` is the one that sets the table's last year."""
    filled, findings = table.filled(), []
    for codes in regions.values():
        rows = [table.codes.index(code) for code in codes]
        least = _MATTERS * np.nansum(filled[rows, -1])
        findings += [found for row in rows for found in _findings(table, row, filled[row]) if found.twh > least]
    findings.sort(key=lambda found: -found.twh)
    last = [found for found in findings if found.jump.year == table.years[-1]]
    earlier = [found for found in findings if found not in last]
    if last:
        way_out = f", or give {option} {last[0].jump.before}" if option else ""
        problems.notice(_worded(table, last, f"Check it{way_out}."))
    if earlier:
        problems.notice(_worded(table, earlier, "Check both years, since trends are taken from them."))


def note_later_years(table: Generation, regions: Regions, start: int, problems: Problems) -> None:
    """Say so where a region could start later if it were imported alone."""
    latest = {name: table.latest_year(codes) for name, codes in regions.items()}
    if later := [name for name, year in latest.items() if year > start]:
        year = max(latest.values())
        problems.notice(
            f"The study starts in {start}, the last year that most of its generation is given for. "
            f"{table.file} goes on to {year} for {listing(later)}: --year {year} is available."
        )


def _findings(table: Generation, row: int, filled: Floats) -> Iterator[_Finding]:
    """`filled` is the country's, as (year, fuel)."""
    given = table.reported[row] & ~np.isnan(filled[:, 0])
    mixes = {year: filled[at] for at, year in list(enumerate(table.years))[-RECENT_YEARS:] if given[at]}
    totals = {year: float(mix.sum()) for year, mix in mixes.items()}
    steps = jumps(totals, _LAST_FALL)
    whole = [jump for jump in steps if _total_is_odd(jump, mixes, totals)]
    for jump in whole:
        yield _Finding(table.codes[row], jump, None, abs(totals[jump.year] - totals[jump.before]))
    for f, fuel in enumerate(FUELS):
        for jump in jumps({year: float(mix[f]) for year, mix in mixes.items()}, _ONE_FUEL):
            before, after = mixes[jump.before], mixes[jump.year]
            if _fuel_is_odd(f, before, after) and all(other.year != jump.year for other in whole):
                yield _Finding(table.codes[row], jump, fuel, abs(after[f] - before[f]))


def _total_is_odd(jump: Jump, mixes: Mapping[int, Floats], totals: Mapping[int, float]) -> bool:
    """A part of a year lowers every fuel, which a drought or a closure does not."""
    if jump.exceeds(_ANY_TOTAL):
        return True
    before, after = mixes[jump.before], mixes[jump.year]
    main = before > _MAIN_FUEL * before.sum()
    ratios = after[main] / before[main]
    together = (ratios < 1 / _EACH_FUEL).all() or (ratios > _EACH_FUEL).all()
    if not together or _is_rounding(before.sum(), after.sum()):
        return False
    is_last_fall = jump.year == max(totals) and jump.ratio < 1
    is_large = jump.exceeds(_LARGE_STEP)
    if is_last_fall:
        return is_large or stands_out(jump, totals)
    return is_large and stands_out(jump, totals)


def _fuel_is_odd(fuel: int, before: Floats, after: Floats) -> bool:
    """For a fuel that has moved manyfold. One that starts from next to nothing may be a new plant."""
    move, total = after[fuel] - before[fuel], before.sum()
    least = _MAIN_FUEL if before[fuel] > _MATTERS * total else _NEW_PLANT
    if abs(move) <= least * total or _is_rounding(before[fuel], after[fuel]):
        return False
    return bool((after.sum() - total) / move > _UNMATCHED)


def _is_rounding(before: float, after: float) -> bool:
    steps = np.array([before, after]) / _ROUNDED_TO
    return bool(np.allclose(steps, steps.round()) and np.ptp(steps.round()) <= 2)


def _worded(table: Generation, findings: list[_Finding], advice: str) -> str:
    """The first in full, and the others by country and year."""
    code, jump, fuel, _ = findings[0]
    row = table.codes.index(code)
    before, after = (table.filled()[row, table.years.index(year)] for year in (jump.before, jump.year))
    moved = fuel or FUELS[int(np.abs(after - before).argmax())]
    place = table.places.get((code, jump.year, moved), table.file)
    cause = "incomplete, or in another unit" if jump.ratio < 1 else "in another unit, or follow an incomplete year"
    what = f"generation from {fuel}" if fuel else "generation"
    message = f"{place}: {table.names[row]}'s {what} {jump}, and may be {cause}. {advice}"
    others = dict.fromkeys(f"{table.names[table.codes.index(each.code)]} in {each.jump.year}" for each in findings[1:])
    return f"{message} Also out of line: {listing(list(others), most=8)}." if others else message
