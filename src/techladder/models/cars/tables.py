"""The tables of a study of cars that hold paths: past shares, the fleet and the drivers."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, listing
from techladder.models.cars.fleet import AGES
from techladder.models.cars.schema import DRIVERS
from techladder.study.labels import Labels
from techladder.study.parameters import Parameter
from techladder.study.reader import Reader
from techladder.study.series import SLIP, read_series
from techladder.study.tables.records import Record

_ROUNDING = 0.01  # by which published shares may miss 100%
# The factor by which a year may differ from the one before without a notice; assumed. Prices can double in a crisis.
_JUMPS = {"sales": 2.0, "fuel_price": 5.0, "electricity_price": 5.0}


class Fleet(NamedTuple):
    cars: Floats  # (technology, region)
    places: dict[tuple[int | None, ...], Place]


def read_history(reader: Reader, technologies: Labels, regions: Labels) -> Floats:
    """Shares of sales as (year, technology, region), up to the start year. NaN before a region's first year."""
    start, problems, before = reader.case.years[0], reader.problems, reader.problems.count
    years = np.arange(start - AGES + 1, start + 1)
    found = read_series(reader.rows("history"), {"technology": technologies, "region": regions}, "1", reader.money)
    shares = np.zeros((AGES, len(technologies), len(regions)))
    first: dict[int | None, int] = {}
    for (technology, region), series in found.items():
        known = {year: series.points[year] for year in sorted(series.points) if year <= start}
        if over := [year for year, share in known.items() if share > 1 + 1e-9]:
            message = f"the share in {over[0]} is {known[over[0]]:.1%}, but cannot be above 100%. Check its unit."
            problems.add(series.place, message)
        elif start in known:
            shares[:, technology, region] = np.interp(years, list(known), list(known.values()), left=0.0)
            first[region] = min(first.get(region, start), min(known))
        elif not series.faulty:
            problems.add(series.place, f"there is no share for the start year, {start}. Add one, or change start_year.")
    for region in range(len(regions) * (problems.count == before and bool(found))):
        shares[years < first.get(region, start), :, region] = np.nan
        totals = shares[..., region].sum(axis=1)
        if len(wrong := np.flatnonzero(np.abs(totals - 1) > _ROUNDING)):
            problems.add(
                next((s.place for key, s in found.items() if key[1] == region), reader.place("history")),
                f"the shares of {regions[region]} in {years[wrong[-1]]} add up to {totals[wrong[-1]]:.1%}, "
                "but must add up to 100%.",
            )
    return shares / np.maximum(shares.sum(axis=1, keepdims=True), _ROUNDING)


def read_fleet(reader: Reader, technologies: Labels, regions: Labels) -> Fleet:
    start, cars = reader.case.years[0], np.zeros((len(technologies), len(regions)))
    keys = {"technology": technologies, "region": regions}
    found = read_series(reader.rows("fleet"), keys, "million cars", reader.money)
    for key, series in found.items():
        if start not in series.points and not series.faulty:
            reader.problems.add(series.place, f"there is no fleet for the start year, {start}. Add it.")
        cars[key] = series.points.get(start, 0.0)
    return Fleet(cars, {key: series.place for key, series in found.items()})


def read_drivers(reader: Reader, regions: Labels) -> dict[str, Floats]:
    """Each as (year, 1, region)."""
    names = Labels("driver", (driver.name for driver in DRIVERS))
    rows = [(record.label("driver", names), record) for record in reader.rows("drivers")]
    return {
        driver.name: read_path(reader, "drivers", [r for at, r in rows if at == index], driver, regions)[:, None]
        for index, driver in enumerate(DRIVERS)
    }


def read_path(reader: Reader, table: str, records: list[Record], spec: Parameter, regions: Labels) -> Floats:
    """As (year, region). A region's row wins over one without a region."""
    years, problems, before = reader.case.years, reader.problems, reader.problems.count
    found = read_series(
        records, {"region": regions}, spec.unit, reader.money, blank_is_all="region", signed=spec.least < 0
    )
    path = np.full((len(years), len(regions)), np.nan if spec.default is None else spec.default)
    for (region,), series in sorted(found.items(), key=lambda item: item[0][0] is not None):
        if region is not None and not spec.by_region:
            problems.add(series.place, f"{spec.name} is for the whole world. Leave the region blank.")
        elif region is None and len(regions) > 1 and spec.by_region and spec.unit.endswith("/yr"):
            problems.add(series.place, f"{spec.name} is an amount, so each row needs its region.")
        elif fault := next(filter(None, map(spec.fault, series.points.values())), None):
            problems.add(series.place, fault)
        own = series.on(years, spec.name, problems, jump=_JUMPS.get(spec.name, SLIP))
        path[:, slice(None) if region is None else [region]] = own[:, None]
    missing = [regions[region] for region in np.flatnonzero(np.isnan(path[0]))]
    if missing and problems.count == before and reader.rows(table):
        problems.add(reader.place(table), f"there is no {spec.name} ({spec.unit}) for {listing(missing)}. Add a row.")
    return path
