"""From a file and what the user says of it to a `Generation`, with an account of what was not used."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from techladder.errors import InputError, Place, Problems, input_error, listing, suggest
from techladder.generation.collecting import (
    LABEL_CHOICES,
    SKIP,
    Collector,
    Series,
    Told,
    is_owid,
)
from techladder.generation.layout import Arrangement, find_layout, header_index, spans_two_years
from techladder.generation.summing import Sum, quoted
from techladder.generation.table import Generation
from techladder.generation.terms import CAPACITY, FUEL_OF, GENERATION, NAMES, meaning
from techladder.study.countries import countries_in, country_code, country_name, is_sum
from techladder.study.fuels import FOSSIL_FUELS, FUELS
from techladder.study.labels import fold, plain
from techladder.study.tables.files import read_table
from techladder.study.tables.table import Table, cell_text
from techladder.study.tables.workbooks import Rows

Pairs = str | Iterable[str] | Mapping[str, str] | None
MOST_TWH = 100_000  # a year; about three times the world's generation in 2024


def read_generation(
    path: Path,
    problems: Problems,
    *,
    labels: Pairs = None,
    country: Pairs = None,
    unit: str | None = None,
    wanted: object = None,
    **how: str | None,
) -> Generation:
    """Read the countries in the file, and leave out its sums of countries and of fuels.

    `labels`, `country` and `unit` are the options of those names. A file that names no country is taken to be of
    the one that is `wanted`.
    """
    told = _told(labels, country, unit)
    table = read_table(path, having=(), suits=_holds_generation, **how)
    if table.notice:
        problems.notice(table.notice)
    layout = find_layout(table)
    if layout.name is None and layout.code is None:
        told = replace(told, country=told.country or _only_country(table, layout, wanted, problems))
    elif told.country:
        raise input_error("--country", f"{table.name} names its countries. Choose with --regions or --countries.")
    found = Collector(table, layout, told, problems)
    found.read()
    for option, names in (("--label", told.labels), ("--country", told.countries)):
        for name in names.keys() - found.seen:
            problems.add(Place(option), f'{table.name} has no "{name}". {suggest(name, sorted(found.seen - {""}))}')
    problems.raise_if_any()
    return _assemble(found, problems)


def _pairs(given: Pairs) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [(fold(name), fold(value)) for name, value in given.items()]
    texts = [given] if isinstance(given, str) else given or []
    return [(fold(text.rpartition("=")[0]), fold(text.rpartition("=")[2])) for text in texts]


def _told(labels: Pairs, country: Pairs, unit: str | None) -> Told:
    problems = Problems()
    for name, fuel in _pairs(labels):
        if not name or fuel not in (*FUELS, "total", SKIP):
            problems.add(Place("--label"), f'write LABEL=FUEL, where FUEL is {LABEL_CHOICES}, not "{fuel}".')
    codes = {}
    for name, code in _pairs(country):
        codes[name] = SKIP if name and code == SKIP else country_code(code) or ""
        if not codes[name]:
            problems.add(Place("--country"), f'"{code}" is not a country. Give an ISO3 code, such as KEN.')
    said = None if unit is None else meaning(unit)
    if said and (said.unknown or said.twh is None or math.isnan(said.twh)):
        problems.add(Place("--unit"), f'"{unit}" is not a unit of generation, such as MWh, GWh or TWh.')
    problems.raise_if_any()
    only = codes.pop("", None)
    return Told(dict(_pairs(labels)), codes, only, said)


def _holds_generation(rows: Rows) -> bool:
    cells = [[cell if isinstance(cell, float) else str(cell).strip() for cell in row] for row in rows]
    said = [meaning(cell) for row in cells for cell in row if isinstance(cell, str)]
    only_capacity = any(m.gw for m in said) and not any(m.twh for m in said)
    return header_index(cells) is not None and not only_capacity


def _only_country(table: Table, layout: Arrangement, wanted: object, problems: Problems) -> str | None:
    sheet = table.name.rpartition(", sheet ")[2] if table.delimiter is None else ""
    if len(named := countries_in(" | ".join([*layout.titles, *layout.header, sheet]))) == 1:
        problems.notice(f"{table.name} is taken to be of {country_name(min(named))}. If not, give --country.")
        return min(named)
    names = [wanted] if isinstance(wanted, str) else list(wanted) if isinstance(wanted, list | tuple) else []
    return country_code(names[0]) if len(names) == 1 else None


def _span(series: Iterable[Series]) -> tuple[list[str], range]:
    keys = {key for s in series for key, parts in s.cells.items() if not all(map(math.isnan, parts.values()))}
    years = [year for _, year in keys]
    return sorted({code for code, _ in keys}), range(min(years, default=0), max(years, default=-1) + 1)


def _assemble(found: Collector, problems: Problems) -> Generation:
    table, series = found.table, found.series[GENERATION].values()
    codes, years = _span(series)
    if not codes:
        others = [*found.unused, *(["capacity"] if found.series[CAPACITY] else [])]
        hint = f" It has {quoted(others)}." if others else ""
        raise input_error(table.place(), f"no row gives a country's generation by fuel.{hint}")
    summed = Sum(series, codes, years, problems)
    problems.raise_if_any()
    _require_fuels(found, summed, problems)
    # IRENASTAT writes "-" for none, and reports all of a country's year at once.
    values = summed.generation(gaps_are_nil=found.layout.has("technology", "grid connection"))
    _require_likely(found, np.nansum(values, axis=-1), problems)
    capacity, capacity_years = _capacity(found, codes, problems)
    _account(found, summed, problems)
    names = [found.names[code] for code in codes]
    places = {(*key, str(item.fuel)): place for item in summed.counted for key, place in item.series.places.items()}
    doubts, restarts = tuple(summed.doubts), tuple(summed.restarts)
    return Generation(table.name, codes, names, years, values, capacity, capacity_years, doubts, restarts, places)


def _capacity(found: Collector, codes: list[str], problems: Problems) -> tuple[np.ndarray, range]:
    """A fault in capacity does not stop the reading of generation."""
    series, faults = found.series[CAPACITY].values(), Problems()
    years = _span(series)[1]
    try:
        capacity = Sum(series, codes, years, faults).by_fuel()
        faults.raise_if_any()
    except InputError as error:
        problems.notice(f"Capacity is not read. {error}")
        return np.empty((len(codes), 0, len(FUELS))), range(0)
    return capacity, years


def _require_fuels(found: Collector, summed: Sum, problems: Problems) -> None:
    """A country may well have no nuclear plant, but a download that lacks a fuel has lost it."""
    missing = [fuel for fuel in FUELS[:-2] if all(item.fuel != fuel for item in summed.counted)]
    if not missing or summed.confirmed().any():
        return
    elsewhere = {FUEL_OF[min(said.kinds)] for text in found.unused if 0 < len((said := meaning(text)).kinds) < 6}
    elsewhere -= {FUEL_OF[min(meaning(t).kinds)] for t in found.told.labels if meaning(t).kinds}
    if is_owid(found.layout) or elsewhere & {*missing} or {*FOSSIL_FUELS} <= {*missing}:
        raise input_error(
            found.table.place(),
            f"there is no {'row' if found.layout.labels else 'column'} of generation in TWh for "
            f'{listing(missing, most=7)}. Name it with --label "LABEL={missing[0]}", or add zeros or a total.',
        )
    problems.notice(f"{found.table.name} gives no {listing(missing, most=7)}, which counts as none.")


def _require_likely(found: Collector, totals: np.ndarray, problems: Problems) -> None:
    """Charts of shares, or of kWh per person, are downloaded with the same headers as those in TWh."""
    place = found.table.place()
    if (most := totals.sum(axis=0).max()) > MOST_TWH:
        message = f"a year sums to {most:,.0f} TWh, far more than the world generates. Check the unit, or give --unit."
        raise input_error(place, message)
    if found.unit_assumed and not any("_" in text for text in found.layout.header):
        if totals.any() and np.median(abs(totals[totals > 0] - 100)) < 0.1:
            raise input_error(place, "the rows sum to 100, like shares. Download TWh, or give --unit if they are.")
        problems.notice(f"{place} states no unit. It is read in TWh, as Our World in Data's are; if not, give --unit.")


def _account(found: Collector, summed: Sum, problems: Problems) -> None:
    file = found.table.name
    placed: dict[str, list[str]] = {}
    for item in summed.counted:
        if (not item.series.fuel and str(item.fuel) not in plain(item.label)) or item.kinds == NAMES["other"]:
            placed.setdefault(str(item.fuel), []).append(item.label)
        if item.fuel == "other" and item.kinds >= NAMES["bioenergy"] and not item.parts:
            problems.notice(f'{file}: "{item.label}" includes bioenergy, and all of it counts as other renewables.')
    if placed:
        counts = "; ".join(f"{quoted(labels)} as {fuel}" for fuel, labels in placed.items())
        problems.notice(f"{file}: counted {counts}. --label changes that.")
    if stores := [item.label for item in summed.stores]:
        problems.notice(f"{file}: storage is not generation, so {quoted(stores)} is left out.")
    if sums := [item.label for item in (*summed.totals, *summed.groups)]:
        problems.notice(f"{file}: used only to check our sum: {quoted(sums)}.")
    layout = found.layout
    years = layout.header if layout.year is None else [cell_text(cells[layout.year]) for _, cells in layout.body]
    if split := next(filter(spans_two_years, years), None):
        problems.notice(f'{file}: a year such as "{split}" counts as the year in which it starts.')
    if found.unused:
        problems.notice(f"{file}: not used: {quoted(found.unused, most=200)}.")
    if found.unclear:
        problems.notice(
            f"{file}: the rows under {quoted(found.unclear)} count as the same country's. "
            'If a heading names another, give --country "HEADING=ISO3".'
        )
    if strange := [*found.unlisted, *(name for name in found.uncoded if not is_sum(name))]:
        problems.notice(
            f'{file}: left out for want of a code: {quoted(strange, most=20)}. --country "NAME=ISO3" takes one.'
        )
