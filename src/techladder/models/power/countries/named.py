"""The study of one country, by its name, from the shipped figures of its start."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

import numpy as np

from techladder.errors import Problems
from techladder.generation import Generation
from techladder.models.power.catalogue import FUELS
from techladder.models.power.countries import demand
from techladder.models.power.countries.figures import LAST_YEAR
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.study import Further, country_files
from techladder.models.power.countries.template import template
from techladder.models.power.countries.trade import net_imports
from techladder.models.power.countries.trust import warnings_of
from techladder.models.power.parameters import POWER_PARAMETERS
from techladder.study.countries import country_code
from techladder.study.labels import plain
from techladder.study.reading.locating import Built
from techladder.study.tables.table import Table

SOURCE = "Our World in Data, from Ember and the Energy Institute"
NEWEST = LAST_YEAR + 1
_NEAR_MISS = 0.75  # the least likeness of a name that is suggested


@dataclass(frozen=True)
class Start:
    """All that a country's study takes from its history."""

    code: str
    name: str
    year: int  # the last that it reported
    generation: dict[str, tuple[float, float]]  # TWh by fuel in the year before, and in `year`
    growth: float  # of demand
    limits: dict[str, tuple[float, float]]  # by resource: TWh/yr in use, and the room beyond it


@cache
def _countries() -> dict[str, dict[str, str]]:
    return {row["country"]: row for row in template("starts/countries.csv")}


def names() -> list[str]:
    return sorted(row["name"] for row in _countries().values())


def find(name: str) -> str | None:
    """The ISO3 code of a country that has a study."""
    own = {plain(row["name"]): code for code, row in _countries().items()} | {
        code.lower(): code for code in _countries()
    }
    code = own.get(plain(name)) or country_code(name)
    return code if code in _countries() else None


def nearest(name: str) -> str | None:
    known = {plain(each): each for each in names()}
    close = get_close_matches(plain(name), known, n=1, cutoff=_NEAR_MISS)
    return known[close[0]] if close else None


def start_of(code: str) -> Start:
    def pairs(table: str, key: str, first: str, second: str) -> dict[str, tuple[float, float]]:
        rows = (row for row in template(f"starts/{table}.csv") if row["country"] == code)
        return {row[key]: (float(row[first]), float(row[second])) for row in rows}

    row, generation = _countries()[code], pairs("generation", "fuel", "year_before", "last_year")
    limits = pairs("potentials", "resource", "used", "room")
    return Start(code, row["name"], int(row["year"]), generation, float(row["growth"]), limits)


def files_of(name: str) -> Built | None:
    if (code := find(name)) is None:
        return None
    start = start_of(code)
    doubts = " ".join(warnings_of([code], start.year))
    notices = [f"The data cannot carry a forecast for {start.name}. {doubts}"] if doubts else []
    return Built(start.name, *files_from(start, _calibration(start)), notices)


def files_from(start: Start, calibration: Rows | None) -> tuple[str, list[Table]]:
    """A country that has not reported the newest year starts in the one before, and follows only what it built."""
    years = range(start.year - 1, NEWEST + 1)
    values = np.full((1, len(years), len(FUELS)), np.nan)
    values[0, :2] = np.transpose([start.generation.get(fuel, (0.0, 0.0)) for fuel in FUELS])
    whole = Generation(SOURCE, [start.code], [start.name], years, values, np.empty((1, 0, len(FUELS))), range(0))
    table, regions = whole.until(max(start.year, LAST_YEAR)), {start.name: [start.code]}
    used = table.filled()[:, -1].sum(axis=-1) + net_imports(table, regions)[-1]
    further = Further(
        detailed=True,
        later=whole if start.year < NEWEST else None,
        limits={(resource, start.name): limit for resource, limit in start.limits.items()},
        calibration=calibration,
        title=f"The power sector of {start.name}",
    )
    path = demand.assumed_demand(used, np.array([start.growth]), table.years[-1])
    return country_files(table, regions, path, demand.SOURCE, Problems(), start.name, further=further)


def _calibration(start: Start) -> Rows:
    units, source = {each.name: each.unit for each in POWER_PARAMETERS}, f"fitted: to the history up to {start.year}"
    rows: Rows = [["technology", "fuel", "region", "parameter", "value", "unit", "source", "note"]]
    for row in template("starts/calibration.csv"):
        for key, value in row.items() if row["country"] == start.code else ():
            if key in units and value:
                rows.append([row["technology"], "", start.name, key, float(value), units[key], source, ""])
    return rows
