"""What was known of a country's power sector at the end of a year.

`python -m scripts.countries DATA` derives the tables. A year's figures use no later year, though they are today's
revised statistics. There are two exceptions: later records tell when standing plant was built, and plant that arrived
within `YEARS_TO_BUILD` of a year counts as under construction in it.
"""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

FOLDER = Path(__file__).parents[3] / "studies" / "countries" / "figures"
FIRST_YEAR, LAST_YEAR = 2000, 2024
BAND = 5  # years in each band of the first year's stock
KINDS = (
    "coal",
    "gas",
    "oil",
    "nuclear",
    "hydro",
    "onshore_wind",
    "offshore_wind",
    "solar",
    "bioenergy",
    "other",
    "pumped_storage",
    "battery",
)
# Assumed. Reactors need none, since the dates on which they were begun are known.
YEARS_TO_BUILD = {"coal": 3, "gas": 2, "oil": 1, "hydro": 4, "bioenergy": 2, "other": 2}
_BUILT_FASTER = {("CHN", "coal"): 2}
_UNDATED_SPAN = 20  # assumed: years over which plant of unknown age was built
_BASES = ("own", "estimated", "borrowed", "assumed")

T = TypeVar("T")
ByYear = dict[int, float]


@dataclass(frozen=True)
class Figure(Generic[T]):
    """`basis` is own, estimated (from the country's own data), borrowed (from `lender`) or assumed."""

    value: T
    basis: str
    source: str
    lender: str | None = None

    @property
    def own(self) -> bool:
        return self.basis in ("own", "estimated")


class Life(NamedTuple):
    """Of plant of age A, the part 0.5 ** ((A / median) ** shape) still stands."""

    median: float
    shape: float


class Closure(NamedTuple):
    built: int
    year: int
    gw: float


class CoalExit(NamedTuple):
    year: int  # the last with unabated coal
    status: str  # done, law or pledge


@dataclass(frozen=True)
class Figures:
    """Dictionaries are by kind of plant, and lack a kind of which nothing was known.

    Capacity is that at the end of the year: it is 0 for a fuel whose last plant closed during it. A kind in `unknown`
    generated, but has no credible capacity, so the caller must infer one.
    """

    code: str
    year: int
    region: str
    notes: tuple[str, ...]
    unknown: tuple[str, ...]
    capacity: dict[str, Figure[float]]  # GW
    additions: dict[str, Figure[ByYear]]  # gross GW in each year from 2001
    retirements: dict[str, Figure[ByYear]]
    ages: dict[str, Figure[ByYear]]  # GW by year of commissioning; they sum to capacity
    projects: dict[str, Figure[ByYear]]  # GW by year of arrival
    lives: dict[str, Figure[Life]]  # coal and nuclear
    capacity_factor: dict[str, Figure[float]]  # wind and solar, for plant that stands all year
    emission_intensity: dict[str, Figure[float]]  # t CO2/MWh, from combustion
    cost_of_capital: dict[str, Figure[float]]  # real, for `wind_and_solar` and `fossil`; from 2015
    cost_ratio: dict[str, Figure[float]]  # installed cost of wind and solar over the world's; from 2010
    carbon_price: Figure[float]  # USD of 2024 a tonne
    gas_hub: Figure[bool]
    # Known only for the last year:
    closures: dict[str, Figure[tuple[Closure, ...]]]  # announced; each is part of `ages`
    targets: dict[str, Figure[float]]  # GW in 2030
    plant_cost: dict[str, Figure[float]]  # overnight USD of 2024 a kW, with `cost_ratio` already in it
    coal_exit: Figure[CoalExit] | None
    rooftop_share: Figure[float]  # of solar capacity


def codes() -> tuple[str, ...]:
    """The ISO3 codes that have figures. Kosovo is XKX."""
    return tuple(_table("countries"))


def figures_of(code: str, year: int) -> Figures:
    """The country as it stood at the end of `year`. A year after the last gets the last, with a note."""
    country = _country(code)
    if year < FIRST_YEAR:
        raise ValueError(f"Countries' figures begin in {FIRST_YEAR}, so there are none for {year}.")
    notes = (f"The figures are those of {LAST_YEAR}, the last year known, not of {year}.",) if year > LAST_YEAR else ()
    year, region = min(year, LAST_YEAR), country["region"]
    latest, area = year == LAST_YEAR, "EU" if country["eu"] == "1" else code
    capacity = {kind: figure for kind in KINDS if (figure := _capacity(code, kind, year))}
    flows = {kind: _flows(code, kind, year) for kind in capacity}
    ages = {
        kind: _ages(code, kind, year, figure.value, flows[kind][0].value)
        for kind, figure in capacity.items()
        if figure.value > 0
    }
    lenders = (code, region, "World")
    ratios = _nearest("cost_ratios", code, lenders, str(year))
    exits = _table("coal_exits").get(code, []) if latest else []
    return Figures(
        code=code,
        year=year,
        region=region,
        notes=notes,
        unknown=tuple(kind for kind in KINDS if kind not in capacity),
        capacity=capacity,
        additions={kind: added for kind, (added, _) in flows.items()},
        retirements={kind: retired for kind, (_, retired) in flows.items()},
        ages=ages,
        projects=_projects(code, year),
        lives=_lives(code, area, year),
        capacity_factor=_nearest("capacity_factors", code, lenders, str(year)),
        emission_intensity=_nearest("emission_intensities", code, lenders, str(year)),
        cost_of_capital=_nearest("costs_of_capital", code, lenders, str(year)),
        cost_ratio=ratios,
        carbon_price=_carbon_price(code, year),
        gas_hub=_figure(country["gas_hub"] == "1", "gas_hub"),
        closures=_closures(code, ages) if latest else {},
        targets=_nearest("targets", code, [code], "mw", 1000) if latest else {},
        plant_cost=_plant_costs(country, ratios) if latest else {},
        rooftop_share=_nearest("rooftop_shares", code, lenders, str(LAST_YEAR))["solar"],
        coal_exit=next((_figure(CoalExit(int(row["year"]), row["status"]), row["source"]) for row in exits), None),
    )


def carbon_prices(code: str) -> dict[int, Figure[float]]:
    """The price that power plants bore in every year, in USD of 2024 a tonne: for hindcasts that may know it."""
    _country(code)
    return {year: _carbon_price(code, year) for year in range(FIRST_YEAR, LAST_YEAR + 1)}


def next_additions(code: str) -> dict[str, Figure[float]]:
    """GW of wind and solar that were added in the year after the last. No forecast of that year may see them."""
    return _nearest("next_additions", code, [code], "mw", 1000)


def offshore_potential(code: str) -> tuple[Figure[float], Figure[float]] | None:
    """TWh/yr, and the capacity factor of those sites. None for a country without any."""
    found = [_nearest("offshore_potentials", code, [code], column) for column in ("twh", "capacity_factor")]
    return (found[0]["offshore_wind"], found[1]["offshore_wind"]) if found[0] else None


def world_plant_costs() -> dict[str, Figure[float]]:
    """The world's overnight costs in 2024, in USD/kW."""
    return _nearest("plant_costs", "World", ["World"], "usd_per_kw")


@cache
def _table(name: str) -> dict[str, list[dict[str, str]]]:
    """Rows by their first cell, without their blank cells."""
    found: dict[str, list[dict[str, str]]] = {}
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        header = next(rows)
        for row in rows:
            found.setdefault(row[0], []).append({key: cell for key, cell in zip(header, row, strict=True) if cell})
    return found


def _country(code: str) -> dict[str, str]:
    if code not in _table("countries"):
        raise ValueError(f'There are no figures for "{code}". Countries are known by ISO3 codes, such as DEU.')
    return _table("countries")[code][0]


def _rows(name: str, place: str, kind: str) -> list[dict[str, str]]:
    return [row for row in _table(name).get(place, []) if row["kind"] == kind]


def _by_year(rows: Iterable[dict[str, str]]) -> ByYear:
    return {int(key): float(cell) / 1000 for row in rows for key, cell in row.items() if key.isdigit()}


def _figure(value: T, keys: str, lender: str | None = None) -> Figure[T]:
    """A figure of several sources, joined by +, is as weak as the weakest."""
    sources = [_table("sources")[key][0] for key in keys.split("+")]
    bases = ["borrowed" if source["basis"] == "region" else source["basis"] for source in sources]
    basis = max([*bases, "borrowed" if lender else "own"], key=_BASES.index)
    return Figure(value, basis, "; ".join(source["text"] for source in sources), lender)


def _nearest(name: str, code: str, places: Iterable[str], column: str, per: float = 1) -> dict[str, Figure[float]]:
    """Each kind's figure from the first of `places` that has one."""
    found: dict[str, Figure[float]] = {}
    for place in places:
        for row in _table(name).get(place, []):
            if column in row and row["kind"] not in found:
                found[row["kind"]] = _figure(float(row[column]) / per, row["source"], None if place == code else place)
    return found


def _carbon_price(code: str, year: int) -> Figure[float]:
    return _nearest("carbon_prices", code, [code], str(year)).get("power") or _figure(0.0, "no_carbon_price")


@cache
def _capacity(code: str, kind: str, year: int) -> Figure[float] | None:
    for row in _rows("capacity", code, kind):
        if cell := row.get(str(year)):
            return None if cell == "?" else _figure(float(cell) / 1000, row["source"])
    return _figure(0.0, "batteries_assumed" if kind == "battery" else "none")


def _flows(code: str, kind: str, year: int) -> tuple[Figure[ByYear], Figure[ByYear]]:
    """Additions and retirements, in the years whose capacity is known at both ends."""
    stock = {when: _capacity(code, kind, when) for when in range(FIRST_YEAR, year + 1)}
    rows = _rows("additions", code, kind)
    gross, added, retired = _by_year(rows), {}, {}
    for when, after in stock.items():
        if after and (before := stock.get(when - 1)):
            added[when] = gross.get(when, 0.0)
            retired[when] = max(0.0, round(before.value + added[when] - after.value, 4))
    now = stock[year]
    basis, source = now.basis if now else "own", rows[0]["source"] if any(added.values()) else "change"
    return Figure(added, basis, _figure(0, source).source), Figure(retired, basis, _figure(0, "balance").source)


def _ages(code: str, kind: str, year: int, capacity: float, added: ByYear) -> Figure[ByYear]:
    built: ByYear = {}
    for row in _rows("cohorts", code, kind):
        if int(row["built"]) <= year < int(row.get("closed", year + 1)):
            built[int(row["built"])] = built.get(int(row["built"]), 0.0) + float(row["mw"]) / 1000
    if built:
        scale = capacity / sum(built.values())
        return _figure({when: gw * scale for when, gw in sorted(built.items())}, "units")
    rows = _rows("first_stock", code, kind)
    built = {last - back: gw / BAND for last, gw in _by_year(rows).items() for back in range(BAND)} | added
    source = rows[0]["source"] if rows else "additions"
    lender = _country(code)["region"] if source == "bands_of_region" else None
    return _figure(_newest(built, capacity, year), source, lender)


def _newest(built: ByYear, capacity: float, year: int) -> ByYear:
    """The newest `capacity` of all that was built."""
    kept, left = {}, capacity
    for when in sorted(built, reverse=True):
        kept[when] = min(built[when], left)
        left -= kept[when]
    if left < 0.01 * capacity:  # only rounding
        kept = {when: gw * capacity / (capacity - left) for when, gw in kept.items()}
    else:
        for when in range(year - _UNDATED_SPAN, year):
            kept[when] = kept.get(when, 0.0) + left / _UNDATED_SPAN
    return {when: gw for when, gw in sorted(kept.items()) if gw > 1e-12}


def _projects(code: str, year: int) -> dict[str, Figure[ByYear]]:
    found = {}
    for row in _table("arrivals").get(code, []):
        ahead = _BUILT_FASTER.get((code, row["kind"]), YEARS_TO_BUILD.get(row["kind"], 0))
        due = {when: gw for when, gw in _by_year([row]).items() if when > year}
        if due := {when: gw for when, gw in due.items() if year == LAST_YEAR or when <= year + ahead}:
            found[row["kind"]] = _figure(due, row["source"])
    if reactors := [row for row in _table("reactors_building").get(code, []) if int(row["origin"]) == year]:
        due = {int(row["arrival"]): float(row["mw"]) / 1000 for row in reactors}
        found["nuclear"] = _figure(due, "reactors_building")
    return found


def _lives(code: str, area: str, year: int) -> dict[str, Figure[Life]]:
    # The world's life of coal plant is mostly that of four large fleets, so others borrow from the rest of it.
    fits = _nearest("lives", code, [area, "Rest of world", "World"], str(year))
    return {
        kind: Figure(Life(median.value, fits[f"{kind}_shape"].value), median.basis, median.source, median.lender)
        for kind in ("coal", "nuclear")
        if (median := fits.get(f"{kind}_median"))
    }


def _plant_costs(country: dict[str, str], ratios: dict[str, Figure[float]]) -> dict[str, Figure[float]]:
    code, rich = country["place"], "1" in (country["eu"], country["oecd"])
    found = _nearest("plant_costs", code, [code, "EU" if rich else "World", "World"], "usd_per_kw")
    for kind, ratio in ratios.items():
        if (world := found[kind]).lender:
            found[kind] = replace(ratio, value=world.value * ratio.value, source=f"{world.source}; {ratio.source}")
    return found


def _closures(code: str, ages: dict[str, Figure[ByYear]]) -> dict[str, Figure[tuple[Closure, ...]]]:
    found = {}
    for kind, standing in ages.items():
        left, closures, sources = dict(standing.value), [], set()
        for row in _rows("closures", code, kind):
            built = int(row["built"])
            if (gw := min(float(row["mw"]) / 1000, left.get(built, 0.0))) > 1e-9:
                left[built] -= gw
                closures.append(Closure(built, int(row["closing"]), gw))
                sources.add(row["source"])
        if closures:
            found[kind] = _figure(tuple(closures), "+".join(sorted(sources)))
    return found
