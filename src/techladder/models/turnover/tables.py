"""The tables that hold paths: past shares, the fleet and the drivers."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import Place, listing
from techladder.models.turnover.catalogue import Catalogue
from techladder.models.turnover.fleet import AGES
from techladder.study.labels import Labels
from techladder.study.parameters import Parameter
from techladder.study.reader import Reader
from techladder.study.series import SLIP, Key, Series, read_series
from techladder.study.tables.records import Record

_ROUNDING = 0.01  # by which published shares may miss 100%
# The factor by which a year may differ from the one before without a notice; assumed. Prices can double in a crisis,
# and the electricity of a new fleet can grow from next to nothing.
_JUMPS = {"sales": 2.0, "counted electricity": np.inf, "fuel_price": 5.0, "electricity_price": 5.0}


class Fleet(NamedTuple):
    stock: Floats  # (technology, region)
    places: dict[tuple[int | None, ...], Place]


def read_history(reader: Reader, catalogue: Catalogue, regions: Labels) -> Floats:
    """Shares of a segment's sales as (year, technology, region), up to the start year. NaN before a region's first."""
    start, problems, before = reader.case.years[0], reader.problems, reader.problems.count
    years, found = np.arange(start - AGES + 1, start + 1), _read_shares(reader, "history", catalogue, regions)
    shares = np.zeros((AGES, len(catalogue.technologies), len(regions)))
    first = np.full((len(catalogue.segments), len(regions)), start)
    for (technology, region), series in found.items():
        known = {year: series.points[year] for year in sorted(series.points) if year <= start}
        if start in known:
            shares[:, technology, region] = np.interp(years, list(known), list(known.values()), left=0.0)
            cell = catalogue.segment_of[technology or 0], region
            first[cell] = min(first[cell], min(known))
        elif not series.faulty:
            problems.add(series.place, f"there is no share for the start year, {start}. Add one, or change start_year.")
    shares[years[:, None, None] < first[catalogue.segment_of]] = np.nan
    if problems.count > before or not found:
        return shares
    return _adding_up(reader, "history", shares, years, found, catalogue, regions)


def read_observed(reader: Reader, catalogue: Catalogue, regions: Labels) -> Floats:
    """The same after the start year, as far as each region and segment reports. The first year is the one after it.

    It may go on beyond the study's end, so that a short run has the same calibration.
    """
    start, problems, before = reader.case.years[0], reader.problems, reader.problems.count
    found = _read_shares(reader, "observed", catalogue, regions)
    last = np.full((len(catalogue.segments), len(regions)), start)
    for (technology, region), series in found.items():
        cell = catalogue.segment_of[technology or 0], region
        last[cell] = max([int(last[cell]), *series.points])
    years = np.arange(start + 1, last.max() + 1)
    shares = np.zeros((len(years), len(catalogue.technologies), len(regions)))
    for (technology, region), series in found.items():
        wanted = range(start + 1, last[catalogue.segment_of[technology or 0], region] + 1)
        if sorted(series.points) == list(wanted):
            shares[: len(wanted), technology, region] = [series.points[year] for year in wanted]
        elif not series.faulty:
            message = f"observed shares follow the start year, {start}, without a gap, up to their region's last."
            problems.add(series.place, f"{message} These are for {listing([str(y) for y in sorted(series.points)])}.")
    shares[years[:, None, None] > last[catalogue.segment_of]] = np.nan
    if problems.count > before:
        return shares
    return _adding_up(reader, "observed", shares, years, found, catalogue, regions)


def _read_shares(reader: Reader, table: str, catalogue: Catalogue, regions: Labels) -> dict[Key, Series]:
    keys = {"technology": catalogue.technologies, "region": regions}
    found = read_series(reader.rows(table), keys, "1", reader.money)
    for series in found.values():
        for year in [year for year in sorted(series.points) if series.points[year] > 1 + 1e-9][:1]:
            message = f"the share in {year} is {series.points[year]:.1%}, but cannot be above 100%. Check its unit."
            reader.problems.add(series.place, message)
    return found


def _adding_up(
    reader: Reader,
    table: str,
    shares: Floats,
    years: Indices,
    found: dict[Key, Series],
    catalogue: Catalogue,
    regions: Labels,
) -> Floats:
    """`shares` without the rounding by which each segment's miss 100%."""
    for segment, own in catalogue.segments.items():
        totals = shares[:, own].sum(axis=1)
        for region in np.flatnonzero((np.abs(totals - 1) > _ROUNDING).any(axis=0)):
            year = np.flatnonzero(np.abs(totals[:, region] - 1) > _ROUNDING)[-1]
            places = (series.place for key, series in found.items() if key[0] in own and key[1] == region)
            whose = f'"{segment}" in {regions[region]}' if segment else regions[region]
            reader.problems.add(
                next(places, reader.place(table)),
                f"the shares of {whose} in {years[year]} add up to {totals[year, region]:.1%}, "
                "but must add up to 100%.",
            )
        shares[:, own] /= np.maximum(totals, _ROUNDING)[:, None]
    return shares


def read_fleet(reader: Reader, catalogue: Catalogue, regions: Labels) -> Fleet:
    start, stock = reader.case.years[0], np.zeros((len(catalogue.technologies), len(regions)))
    keys = {"technology": catalogue.technologies, "region": regions}
    found = read_series(reader.rows("fleet"), keys, catalogue.sector.unit, reader.money)
    for key, series in found.items():
        if start not in series.points and not series.faulty:
            reader.problems.add(series.place, f"there is no fleet for the start year, {start}. Add it.")
        stock[key] = series.points.get(start, 0.0)
    return Fleet(stock, {key: series.place for key, series in found.items()})


def read_drivers(reader: Reader, catalogue: Catalogue, regions: Labels) -> dict[str, Floats]:
    """Each as (year, 1, region), but the sector's size as (year, segment, region)."""
    size, *others = drivers = catalogue.sector.drivers
    names, segments = Labels("driver", (driver.name for driver in drivers)), Labels("segment", catalogue.segments)
    sizes: list[list[Record]] = [[] for _ in segments]
    rows: list[list[Record]] = [[] for _ in drivers]
    for record in reader.rows("drivers"):
        if (index := record.label("driver", names)) is None:
            continue
        if index and record.text("segment"):
            record.fail(f"{names[index]} is the same for all segments. Leave the segment blank.")
        elif index:
            rows[index].append(record)
        elif len(segments) == 1 and not record.text("segment"):
            sizes[0].append(record)
        elif (segment := record.label("segment", segments)) is not None:
            sizes[segment].append(record)
    by_segment = [
        read_path(reader, "drivers", own, size, regions, f' of "{name}"' if name else "")
        for name, own in zip(segments, sizes, strict=True)
    ]
    return {size.name: np.stack(by_segment, axis=1)} | {
        driver.name: read_path(reader, "drivers", own, driver, regions)[:, None]
        for driver, own in zip(others, rows[1:], strict=True)
    }


def read_path(
    reader: Reader, table: str, records: list[Record], spec: Parameter, regions: Labels, whose: str = ""
) -> Floats:
    """As (year, region). A region's row wins over one without a region."""
    years, problems, before = reader.case.years, reader.problems, reader.problems.count
    found = read_series(
        records, {"region": regions}, spec.unit, reader.money, blank_is_all="region", signed=spec.least < 0
    )
    path = np.full((len(years), len(regions)), np.nan if spec.default is None else spec.default)
    for (region,), series in sorted(found.items(), key=lambda item: item[0][0] is not None):
        if region is not None and not spec.by_region:
            problems.add(series.place, f"{spec.name} is for the whole world. Leave the region blank.")
        elif region is None and len(regions) > 1 and spec.by_region and spec.unit.endswith(("/yr", "GW")):
            problems.add(series.place, f"{spec.name} is an amount, so each row needs its region.")
        elif fault := next(filter(None, map(spec.fault, series.points.values())), None):
            problems.add(series.place, fault)
        own = series.on(years, spec.name, problems, jump=_JUMPS.get(spec.name, SLIP))
        path[:, slice(None) if region is None else [region]] = own[:, None]
    missing = [regions[region] for region in np.flatnonzero(np.isnan(path[0]))]
    if missing and problems.count == before and reader.rows(table):
        problems.add(
            reader.place(table), f"there is no {spec.name}{whose} ({spec.unit}) for {listing(missing)}. Add a row."
        )
    return path
