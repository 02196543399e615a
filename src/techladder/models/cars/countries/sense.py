"""Checks the Outlook's figures for some countries against one another."""

from collections.abc import Iterable, Iterator

import pandas as pd

from techladder.errors import Problems, listing
from techladder.models.cars.countries.outlook import ROUNDING, Outlook
from techladder.study.jumps import jumps

Finding = tuple[int, str, str]  # the year, the column whose cell is named, and what is wrong
# These are assumed, and set so that the editions of 2022 to 2026 pass but for a few real collapses and breaks.
_ANY_MARKET = 3.0  # the factor by which no market moves in a year
_LAST_MARKET = 2.0  # the same for the start year, which sets the size of every later one
_STEADY_MARKET = 1.25  # the same for a fall where the market is steady; nine months give 1.33
_UNUSUAL = 2.5  # times the largest earlier step, for a market to have been steady
_LAST_FLEET = 1.5
_LEAST_SHARE = 0.001  # below this, a share has too few digits to give the size of a market or fleet
_NOTABLE_SHARE = 0.01  # of all sales, for a powertrain to be missed
_POWERTRAINS = {"battery_sales": "BEV", "plug-in_sales": "PHEV"}


def note_doubts(outlook: Outlook, places: Iterable[str], problems: Problems) -> None:
    """`outlook` ends in the start year. Each kind of doubt is given once, with the other countries that share it."""
    markets, places = outlook.markets, list(places)
    for check in (_unequal_totals, _missing_powertrains, _missing_years, _market_jumps, _start_jump, _fleet_jump):
        found = [(place, *finding) for place in places for finding in check(markets.loc[place])]
        if not found:
            continue
        place, year, column, message = found[0]
        cell = outlook.places.get((place, year, column), outlook.file)
        others = list(dict.fromkeys(f"{other} in {when}" for other, when, _, _ in found[1:]))
        also = f" Likewise {listing(others, most=8)}." if others else ""
        problems.notice(f"{cell}: {place}: {message}{also}")


def _unequal_totals(rows: pd.DataFrame) -> Iterator[Finding]:
    for measure, word in (("sales", "sales"), ("fleet", "stock")):
        total = rows[f"total_{measure}"]
        parts = rows[[f"battery_{measure}", f"plug-in_{measure}"]].sum(axis=1)
        for year in rows.index[(parts - total).abs() > ROUNDING * total]:
            counts = f"is {1e6 * total[year]:,.0f}, but BEV and PHEV, which are used, give {1e6 * parts[year]:,.0f}"
            yield year, f"total_{measure}", f"the total of EV {word} in {year} {counts}."


def _missing_powertrains(rows: pd.DataFrame) -> Iterator[Finding]:
    for column, powertrain in _POWERTRAINS.items():
        share = rows[column] / rows.sales
        expected = share.ffill() > _NOTABLE_SHARE
        if powertrain == "BEV":  # plug-in hybrids often do come later
            expected |= share.bfill() > _NOTABLE_SHARE
        total_rules_it_out = rows.total_sales.notna()
        for year in rows.index[share.isna() & expected & ~total_rules_it_out]:
            message = f"{powertrain} has no sales in {year}, unlike other years, and counts as none. Add them, or 0."
            yield year, "sales_share", message


def _missing_years(rows: pd.DataFrame) -> Iterator[Finding]:
    for year in sorted(set(range(rows.index[0], rows.index[-1])) - set(rows.index)):
        if rows.sales_share.loc[:year].iloc[-1] > _NOTABLE_SHARE:
            yield year, "sales_share", f"{year} lacks sales or their share, and is bridged from the years beside it."


def _market_jumps(rows: pd.DataFrame) -> Iterator[Finding]:
    for jump in jumps(_sizes(rows.sales, rows.sales_share), _ANY_MARKET):
        if jump.year < rows.index[-1]:
            message = f"the market (EV sales over their share) {jump}. Check the units of both years."
            yield jump.year, "sales_share", message


def _start_jump(rows: pd.DataFrame) -> Iterator[Finding]:
    sizes = _sizes(rows.sales, rows.sales_share)
    for jump in jumps(sizes, _STEADY_MARKET):
        others = [abs(step.growth) for step in jumps(sizes, 1.0) if step != jump]
        is_odd_fall = -jump.growth > _UNUSUAL * max(others, default=0.0)
        if jump.year == rows.index[-1] and (is_odd_fall or jump.exceeds(_LAST_MARKET)):
            cause = f"and may be incomplete or in another unit. Check it, or import with --year {jump.before}"
            yield jump.year, "sales_share", f"the market (EV sales over their share) {jump}, {cause}."


def _fleet_jump(rows: pd.DataFrame) -> Iterator[Finding]:
    fleets = rows[["battery_fleet", "plug-in_fleet"]].sum(axis=1) / rows.fleet_share
    for jump in jumps(_sizes(fleets, rows.fleet_share), _LAST_FLEET):
        if jump.year == rows.index[-1]:
            message = f"the fleet (EV stock over its share) {jump}, and the study starts from it. Check both."
            yield jump.year, "fleet_share", message


def _sizes(sizes: pd.Series, shares: pd.Series) -> dict[int, float]:
    """From the first year whose share has digits enough. A later share that is too small is itself a doubt."""
    usable = (shares >= _LEAST_SHARE).cummax() & (shares > 0)
    return dict(zip(sizes.index[usable], sizes[usable], strict=True))
