"""What a study knows of its real fleet: ages, closing dates, recent additions and committed projects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats, Indices
from techladder.economics.survival import wear
from techladder.models.power.catalogue import ROUNDING, TWH_PER_GW_YEAR, Catalogue
from techladder.study.reader import Reader
from techladder.study.series import read_series
from techladder.study.tables.records import Layout, Record

_DATED = ("technology", "year", "value", "unit")
STOCK_LAYOUTS = {
    "ages": Layout(_DATED, ("region", "closes"), by_year="value"),
    "additions": Layout(_DATED, ("region",), by_year="value"),
    "projects": Layout(_DATED, ("region", "name"), by_year="value"),
    "pumped_storage": Layout(("year", "value", "unit"), ("region",), by_year="value"),
}
RECENT_YEARS = 6  # of additions, up to the start year
_LARGEST_PROJECT = 20  # times the region's mean demand; the largest dams under way in small countries are near 10


class Cohorts(NamedTuple):
    """Plant that stands in the start year. `closes` is the first year without it, or `UNLIMITED`."""

    technology: Indices
    region: Indices
    built: Floats
    closes: Floats
    capacity: Floats


@dataclass(frozen=True)
class Stock:
    """Arrays end in (technology, region), and are in GW."""

    cohorts: Cohorts
    additions: Floats  # in each of the `RECENT_YEARS`; NaN where the table has none
    projects: Floats | None  # by year of arrival, from the start year to the last project; None without the table
    stores: Floats  # (store, region) in the start year; NaN where the table `capacity` has none
    pumped: Floats  # (year, region)
    next_additions: Floats  # observed in the year after the start, and then among `projects`; NaN where they are not

    @property
    def is_dated(self) -> Flags:
        """Where the ages of the start year's fleet are known."""
        found = np.zeros(self.additions.shape[1:], bool)
        found[self.cohorts.technology, self.cohorts.region] = True
        return found

    def arrivals(self, years: int) -> Floats:
        """Projects in each of so many years from the start year."""
        arrivals = np.zeros((years, *self.additions.shape[1:]))
        if self.projects is not None:
            arrivals[: len(self.projects)] = self.projects[:years]
        return arrivals

    def closing(self, years: Sequence[int]) -> Floats:
        """GW as (year, technology, region) whose closing date it is."""
        found, cohorts = np.zeros((len(years), *self.additions.shape[1:])), self.cohorts
        year, cohort = np.nonzero(np.array(years)[:, None] == cohorts.closes)
        np.add.at(
            found,
            (year, cohorts.technology[cohort].astype(int), cohorts.region[cohort].astype(int)),
            cohorts.capacity[cohort],
        )
        return found

    def standing(self, values: Mapping[str, Floats], years: Sequence[int]) -> Floats:
        """The part of the start year's fleet that age leaves standing, as (..., year, technology, region).

        Plant of unknown age retires at 1 / lifetime, and plant with a closing date stands until then.
        """
        lifetime, shape, fastest = np.broadcast_arrays(
            values["lifetime"], values["retirement_shape"], np.nan_to_num(values["fastest_closure"], nan=1.0)
        )
        passed = (np.array(years) - years[0])[:, None]
        left = np.exp(-passed[..., None] / lifetime[..., None, :, :])
        technology, region, built, closes, capacity = self.cohorts
        cells, cell_of = np.unique(technology * lifetime.shape[-1] + region, return_inverse=True)
        weights = capacity / np.bincount(cell_of, capacity)[cell_of]
        for member in np.ndindex(lifetime.shape[:-2]) if len(cells) else ():
            life, steepness, most = (array[member][technology, region] for array in (lifetime, shape, fastest))
            worn = wear(age=years[0] + passed - built, lifetime=life, shape=steepness, fastest=most)
            stands = np.where(closes < UNLIMITED, years[0] + passed < closes, np.exp(worn[0] - worn))
            left[member].reshape(len(years), -1)[:, cells] = [np.bincount(cell_of, row) for row in stands * weights]
        return left

    def within_life(self, values: Mapping[str, Floats], years: Sequence[int]) -> Floats:
        """The same if all that wears out after its design life is refitted, up to the longest: equation 23.

        Plant that is older than that from the start goes in the next year. It is 0 where no life is extended.
        """
        names = ("longest_life", "design_life", "lifetime", "retirement_shape")
        longest, design, lifetime, shape = np.broadcast_arrays(*(values[name] for name in names))
        left, when = np.zeros((*longest.shape[:-2], len(years), *longest.shape[-2:])), np.array(years)
        extended = np.asarray((longest > 0).reshape(-1, *longest.shape[-2:]).any(axis=0))
        for technology, region, built, closes, capacity in zip(*self.cohorts, strict=True):
            if not extended[technology, region]:
                continue
            cell = ..., technology, region, None
            worn = wear(age=np.minimum(when - built, design[cell]), lifetime=lifetime[cell], shape=shape[cell])
            young = np.clip(np.maximum(built + longest[cell], years[0] + 1) - when, 0, 1)
            stands = when < closes if closes < UNLIMITED else young * np.exp(worn[..., :1] - worn)
            left[..., technology, region] += capacity * stands
        return left / np.maximum(left[..., :1, :, :], 1e-300)


def read_stock(reader: Reader, catalogue: Catalogue, capacity: Floats, follows: bool) -> Stock:
    """`capacity` is that of the start year, by technology. A study that `follows` has next year's additions."""
    years, shape = reader.case.years, capacity.shape
    additions = np.full((RECENT_YEARS + 1, *shape), np.nan)
    for row in reader.once("additions", _rows, reader, "additions", "GW/yr", catalogue):
        if row.year > years[0] + follows:
            row.record.fail(f"{row.year} is after the start year. List plant that is still to come under projects.")
        elif row.year == years[0] and row.value > capacity[row.cell] * (1 + ROUNDING) + 1e-6:
            row.record.fail(f"{row.value:g} GW was added, but only {capacity[row.cell]:g} GW stands. Check the units.")
        elif (index := row.year - years[0] + RECENT_YEARS - 1) >= 0:
            if not np.isnan(additions[index][row.cell]):
                row.record.fail(f"{row.year} is given twice for this technology and region. Keep one.")
            additions[index][row.cell] = row.value
    projects = _projects(reader, catalogue, shape) if "projects" in reader.case.tables else None
    stores, later = capacity[len(catalogue.plants) :], additions[-1]
    if np.isfinite(later).any():
        listed = np.zeros((1, *shape)) if projects is None else projects
        projects = np.pad(listed, ((0, max(2 - len(listed), 0)), (0, 0), (0, 0)))
        projects[1] = np.where(np.isnan(later), projects[1], later)
    cohorts = _cohorts(reader, catalogue, capacity)
    return Stock(cohorts, additions[:-1], projects, stores, _pumped(reader, catalogue), later)


class _Row(NamedTuple):
    cell: tuple[int, int]
    year: int
    value: float
    record: Record


def _rows(reader: Reader, table: str, unit: str, catalogue: Catalogue) -> list[_Row]:
    rows, technologies, regions = [], catalogue.technology_labels, catalogue.regions
    for record in reader.rows(table):
        technology = record.label("technology", technologies)
        region = record.label("region", regions) if record.text("region") or len(regions) > 1 else 0
        # A year's additions are as often written in GW as in GW/yr.
        year, value = (
            record.year(),
            record.quantity("value", unit if "/" in record.text("unit") else "GW", reader.money),
        )
        if technology is None or region is None or year is None or value is None:
            continue
        if value < 0:
            record.fail(f"the value for {year} is {value:g}, but cannot be negative. The table ages has closing dates.")
        elif catalogue.technologies[technology].role == "converter":
            record.fail("this table is for plant that generates or stores electricity. Remove the row.")
        else:
            rows.append(_Row((technology, region), year, value, record))
    return rows


def _cohorts(reader: Reader, catalogue: Catalogue, capacity: Floats) -> Cohorts:
    start, before = reader.case.years[0], reader.problems.count
    rows: list[tuple[float, ...]] = []
    sums: dict[tuple[int, int], tuple[float, Record]] = {}
    for row in reader.once("ages", _rows, reader, "ages", "GW", catalogue):
        closes = row.record.year("closes") if row.record.has_number("closes") else None
        if row.year > start:
            row.record.fail(f"{row.year} is after the start year. List plant that is still to come under projects.")
        if closes is not None and closes <= start:
            row.record.fail(
                f"closes is {closes}, so this plant does not stand in {start}. Remove it, here and in capacity."
            )
        total, first = sums.get(row.cell, (0.0, row.record))
        sums[row.cell] = total + row.value, first
        rows += [(*row.cell, row.year, closes or UNLIMITED, row.value)] * (row.value > 0)
    for (technology, region), (total, record) in sums.items() if reader.problems.count == before else ():
        name, whole = (
            f"{catalogue.technologies[technology].name} in {catalogue.regions[region]}",
            capacity[technology, region],
        )
        if np.isnan(whole):
            record.fail(f'{name} has ages, but no row in the table "capacity". Add one of {total:.6g} GW.')
        elif abs(total - whole) > ROUNDING * whole + 1e-6:
            record.fail(
                f"the ages of {name} sum to {total:.6g} GW, but its capacity is {whole:.6g} GW. Make them agree."
            )
    columns = np.array(rows, float).reshape(-1, len(Cohorts._fields)).T
    return Cohorts(columns[0].astype(int), columns[1].astype(int), *columns[2:])


def _projects(reader: Reader, catalogue: Catalogue, shape: tuple[int, ...]) -> Floats:
    start, rows = reader.case.years[0], reader.once("projects", _rows, reader, "projects", "GW/yr", catalogue)
    projects = np.zeros((max([start, *(min(row.year, start + 100) for row in rows)]) - start + 1, *shape))
    for row in rows:
        if not start < row.year <= start + 100:
            row.record.fail(
                f"{row.year} is not in the century after {start}. What stands by then belongs under capacity."
            )
        else:
            projects[row.year - start][row.cell] += row.value
    return projects


def _pumped(reader: Reader, catalogue: Catalogue) -> Floats:
    """It holds its last value, since such plant lasts."""
    years, pumped = reader.case.years, np.zeros((len(reader.case.years), len(catalogue.regions)))
    for (region,), series in read_series(
        reader.rows("pumped_storage"), {"region": catalogue.regions}, "GW", reader.money
    ).items():
        if series.points and min(series.points) > years[0]:
            reader.problems.add(series.place, f"there is no value for the start year, {years[0]}. Add one, even if 0.")
        elif series.points:
            given = sorted(series.points)
            pumped[:, region] = np.interp(years, given, [series.points[year] for year in given])
    return pumped


def check_projects(reader: Reader, catalogue: Catalogue, demand: Floats) -> None:
    for row in reader.once("projects", _rows, reader, "projects", "GW/yr", catalogue):
        mean = demand[0, row.cell[1]] / TWH_PER_GW_YEAR
        if row.value > _LARGEST_PROJECT * mean:
            region = catalogue.regions[row.cell[1]]
            row.record.fail(
                f"{row.value:g} GW is out of scale with {region}, whose mean demand is {mean:.3g} GW. Check the unit."
            )
