"""The tables of capacity, ages, additions, projects and pumped storage, from each region's plant."""

from collections.abc import Iterable, Mapping, Sequence

from techladder.models.power.countries.figures import BAND, ByYear
from techladder.models.power.countries.fleets import Country
from techladder.models.power.countries.plant import Cohort, Plant, cited, summed, total
from techladder.models.power.stock import RECENT_YEARS
from techladder.study.tables.table import Cell

Rows = list[list[Cell]]
# All assumed.
_FASTEST_RISE, _SMALL_INDUSTRY = 1.8, 1.5  # arrivals over those of the year before; GW a year that any can deliver
_PUMPED_RISE, _SMALL_PUMPED = 1.25, 1.0  # the same, against the best recent year


def region_plant(countries: Sequence[Country], kinds: Iterable[str], year: int) -> Plant:
    """No policy can name one country of a group, so there a coal exit becomes closing dates."""
    plants = []
    for kind in kinds:
        for country in countries:
            plant, leaving = country.plants[kind], country.figures and country.figures.coal_exit
            if kind == "coal" and len(countries) > 1 and leaving and leaving.value.year >= year:
                plant = plant.closed_by(year, leaving.value.year + 1).citing(closes=f"{cited(leaving)}: coal exit")
            plants.append(plant)
    return total(plants)


def fleet_tables(plants: Mapping[tuple[str, str], Plant], pumped: Mapping[str, Plant], year: int) -> dict[str, Rows]:
    """`plants` is by (region, technology), and `pumped` by region."""
    standing = {key: plant for key, plant in plants.items() if plant.capacity > 0}
    recent = range(year - RECENT_YEARS + 1, year + 2)  # the next year's are known only where it is followed
    additions = [
        (key, {when: plant.additions[when] for when in recent if when in plant.additions}, plant.source("additions"))
        for key, plant in plants.items()
        if plant.capacity > 0 or plant.additions.get(year + 1)
    ]
    capacity = [(key, {year: plant.capacity}, plant.source("capacity")) for key, plant in standing.items()]
    ages = [row for key, plant in standing.items() for row in _ages(key, plant, year)]
    projects = [(key, _spread(plant, year), plant.source("projects")) for key, plant in plants.items()]
    stores = [((region,), pumped_path(plant, year), _pumped_source(plant)) for region, plant in pumped.items()]
    names = ["region", "technology"]
    return {
        "capacity": _wide(names, "GW", capacity, year),
        "ages": _wide([*names, "closes"], "GW", ages, year),
        "additions": _wide(names, "GW/yr", additions, year),
        "projects": _wide(names, "GW/yr", projects, year + 1),
        "pumped_storage": _wide(["region"], "GW", stores, year),
    }


def _wide(names: list[str], unit: str, series: Sequence[tuple[tuple[str, ...], ByYear, str]], year: int) -> Rows:
    years = sorted({when for _, values, _ in series for when in values}) or [year]
    rows: Rows = [[*names, "unit", *map(str, years), "source"]]
    for key, values, source in series:
        cells: list[Cell] = [float(f"{values[when]:.5g}") if when in values else "" for when in years]
        rows += [[*key, unit, *cells, source]] * bool(values)
    return rows


def _ages(key: tuple[str, str], plant: Plant, year: int) -> list[tuple[tuple[str, ...], ByYear, str]]:
    """A row for each closing date. Plant older than one band is dated to the middle of its band."""

    def dated(built: int) -> int:
        return built if year - built < BAND else year - (year - built) // BAND * BAND - BAND // 2

    banded = summed((Cohort(dated(cohort.built), cohort.closes), gw) for cohort, gw in plant.ages.items())
    return [
        (
            (*key, str(closes or "")),
            {cohort.built: gw for cohort, gw in banded.items() if cohort.closes == closes},
            plant.source("closes" if closes else "ages"),
        )
        for closes in sorted({cohort.closes for cohort in banded})
    ]


def _spread(plant: Plant, year: int) -> ByYear:
    """Projects wait where they would have a large industry grow faster than it can: equation R2."""
    arrivals, waiting, last = {}, 0.0, plant.additions.get(year, 0.0)
    while waiting > 0 or year < max(plant.projects, default=year):
        year += 1
        waiting += plant.projects.get(year, 0.0)
        if not waiting:  # an industry outlasts a year without arrivals
            continue
        last = min(waiting, max(_FASTEST_RISE * last, _SMALL_INDUSTRY))
        waiting -= last
        arrivals[year] = last
    return {when: gw for when, gw in arrivals.items() if gw > 1e-9}


def pumped_path(plant: Plant, year: int) -> ByYear:
    """GW by year. Far more is listed as under construction than has ever been finished in such a time."""
    best = max(plant.additions.get(year - back, 0.0) for back in range(RECENT_YEARS))
    path, most = {year: plant.capacity}, max(_PUMPED_RISE * best, _SMALL_PUMPED)
    for when in range(year + 1, max(plant.projects, default=year) + 1):
        path[when] = path[when - 1] + min(plant.projects.get(when, 0.0), most)
    return path if any(path.values()) else {}


def _pumped_source(plant: Plant) -> str:
    later = "; later years from Global Energy Monitor's projects, at an assumed pace near the best of recent years"
    return plant.source("capacity") + later * bool(plant.projects)
