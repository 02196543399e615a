"""A country's fleet at the end of the start year, made to agree with the generation in the user's file."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.generation import Generation
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.countries.figures import FIRST_YEAR, ByYear, Figures, codes, figures_of, next_additions
from techladder.models.power.countries.plant import Cohort, Plant, cited, summed, times
from techladder.models.power.stock import RECENT_YEARS


class Use(NamedTuple):
    """Assumed capacity factors: below `least` or above `most`, a fleet's capacity is not believed."""

    fuel: str
    least: float
    typical: float
    most: float


USES = {
    "coal": Use("coal", 0.0, 0.55, 0.85),
    "gas": Use("gas", 0.0, 0.45, 0.85),
    "oil": Use("oil", 0.0, 0.35, 0.85),
    "nuclear": Use("nuclear", 0.4, 0.8, 0.98),
    "hydro": Use("hydro", 0.03, 0.4, 0.9),
    "onshore_wind": Use("wind", 0.06, 0.28, 0.65),
    "offshore_wind": Use("wind", 0.06, 0.38, 0.65),
    "solar": Use("solar", 0.04, 0.16, 0.35),
    "bioenergy": Use("bioenergy", 0.0, 0.55, 0.95),
    "other": Use("other", 0.0, 0.7, 0.98),
}
WIND = ("onshore_wind", "offshore_wind")
VARIABLE = (*WIND, "solar")
STORES = ("battery", "pumped_storage")
# All assumed.
_LEAST_USE = 0.05  # of a country's whole fleet; a file with less is of some part of the country
_MOST_RAISED = 1.5  # statistics that fall further short of the generation are set aside
_LARGEST_PROJECT = 10  # times mean demand, in one year
_UNDATED_SPAN = 25  # years over which plant of unknown age was built
_CLOSURES_KEPT = {("USA", "coal"): 0.5}  # these are owners' plans of 2023, and such dates often slip


@dataclass(frozen=True)
class Country:
    """`output` is the start year's TWh by fuel, and `plants` is by kind. `figures` is None where there are none."""

    code: str
    output: dict[str, float]
    figures: Figures | None
    plants: dict[str, Plant]


def country_of(table: Generation, filled: Floats, code: str) -> Country:
    """As of the last year of `table`, whose `filled()` values are given."""
    year, row = table.years[-1], table.codes.index(code)
    history = dict(zip(FUELS, filled[row, -RECENT_YEARS - 1 :].round(6).T, strict=True))
    output = {fuel: float(np.nan_to_num(path[-1])) for fuel, path in history.items()}
    if year <= FIRST_YEAR:
        return Country(code, output, None, {})
    figures, mean = figures_of(code, year) if code in codes() else None, sum(output.values()) / TWH_PER_GW_YEAR
    plants = {kind: _on_record(figures, kind, year) if figures else Plant() for kind in (*USES, *STORES)}
    whole = mean >= _LEAST_USE * sum(plants[kind].capacity for kind in USES)
    if not whole:
        plants = dict.fromkeys(plants, Plant())
    factors = {kind: use.typical for kind, use in USES.items()}
    if figures:  # where capacity is not credible, neither is the factor that was reckoned from it
        factors |= {kind: found.value for kind, found in figures.capacity_factor.items() if kind not in figures.unknown}
    at_sea = _offshore_parts(plants, factors, output["wind"], year)
    for kind, use in USES.items():
        of_plant, of_output = {"offshore_wind": at_sea, "onshore_wind": 1 - at_sea}.get(kind, (1.0, 1.0))
        given = dict(zip(table.capacity_years, table.capacity[row, :, FUELS.index(use.fuel)] * of_plant, strict=True))
        projects = {when: min(gw, _LARGEST_PROJECT * mean) for when, gw in plants[kind].projects.items()}
        plant = replace(plants[kind], generation=float(output[use.fuel] * of_output), projects=projects)
        inferred = _inferred(plant, history[use.fuel] * of_output, factors[kind], kind, year)
        if not plant.generation:
            plants[kind] = _not_yet_running(plant, year)
        elif given.get(year, 0.0) * TWH_PER_GW_YEAR >= plant.generation:
            own = _as_given(plant if plant.capacity else inferred, given, year, file_name(table))
            plants[kind] = _built_in_time(own, min(own.capacity, _needed(own, use)), year)
        else:
            plants[kind] = _credible(_with_closed(plant, figures if whole else None, kind, year), inferred, use, year)
    if not output["oil"]:  # the source lists oil and gas as one, and a country that burns no oil is building for gas
        projects = summed([*plants["gas"].projects.items(), *plants["oil"].projects.items()])
        plants |= {
            "gas": replace(
                plants["gas"], projects=projects, sources={**plants["oil"].sources, **plants["gas"].sources}
            ),
            "oil": Plant(),
        }
    return Country(code, output, figures, plants)


def file_name(table: Generation) -> str:
    return table.file.replace("\\", "/").rpartition("/")[2]


def _on_record(figures: Figures, kind: str, year: int) -> Plant:
    found = {name: getattr(figures, name).get(kind) for name in ("capacity", "ages", "additions", "projects")}
    values: dict[str, ByYear] = {name: figure.value for name, figure in found.items() if figure and name != "capacity"}
    built, additions, projects = (values.get(name, {}) for name in ("ages", "additions", "projects"))
    ages, texts = {Cohort(when): gw for when, gw in built.items()}, {n: cited(f) for n, f in found.items() if f}
    if texts.get("capacity", "").startswith("assumed"):
        texts["ages"] = texts["capacity"]
    if closures := figures.closures.get(kind):
        kept = _CLOSURES_KEPT.get((figures.code, kind), 1.0)
        moved = [(Cohort(c.built, max(c.year, figures.year + 1)), c.gw * kept) for c in closures.value]
        ages = summed([*ages.items(), *moved, *((Cohort(cohort.built), -gw) for cohort, gw in moved)])
        texts["closes"] = cited(closures) + f"; {kept:.0%} of it assumed to keep its date" * (kept < 1)
    plant = Plant(0.0, {cohort: gw for cohort, gw in ages.items() if gw > 1e-9}, additions, projects).citing(**texts)
    return plant if year == figures.year else _carried_on(plant, kind, figures, year)


def _carried_on(plant: Plant, kind: str, figures: Figures, year: int) -> Plant:
    """After the last year on record, projects and closures keep their dates, and the rest its pace."""
    known, observed = figures.year, next_additions(figures.code).get(kind)
    pace = observed.value if observed else plant.additions.get(known, 0.0) * (kind in (*VARIABLE, "battery"))
    added = {when: plant.projects.get(when, pace) for when in range(known + 1, year + 1)}
    ages = {cohort: gw for cohort, gw in plant.ages.items() if not 0 < cohort.closes <= year}
    ages |= {Cohort(when): gw for when, gw in added.items() if gw}
    projects = {when: gw for when, gw in plant.projects.items() if when > year}
    later = replace(plant, ages=ages, additions=plant.additions | added, projects=projects)
    if year == known + 1 and kind != "battery":  # its additions and projects are observed
        return later.citing(capacity=cited(observed), additions=cited(observed)) if observed else later
    text = f"estimated: the figures of {known}, carried on with its projects or its pace of building"
    return later.citing(capacity=text, additions=text)


def _offshore_parts(plants: dict[str, Plant], factors: dict[str, float], output: float, year: int) -> Floats:
    """Offshore's part of wind's capacity, and of its output."""
    land, sea = (plants[kind].running(year) * factors[kind] * TWH_PER_GW_YEAR for kind in WIND)
    if sea <= 0:
        return np.zeros(2)
    whole = land + sea if land > 0 else max(output, sea)
    ashore = plants["onshore_wind"].capacity or (whole - sea) / (factors["onshore_wind"] * TWH_PER_GW_YEAR)
    return np.array([1 - ashore / (ashore + plants["offshore_wind"].capacity), sea / whole])


def _needed(plant: Plant, use: Use) -> float:
    return plant.generation / (use.most * TWH_PER_GW_YEAR)


def _not_yet_running(plant: Plant, year: int) -> Plant:
    """Plant that made nothing is left out, unless it was finished in the start year: that starts in the next."""
    if (new := min(plant.additions.get(year, 0.0), plant.capacity)) <= 0:
        return Plant(projects=plant.projects, sources=plant.sources)
    source = plant.source("projects" if plant.projects else "additions")
    return Plant(projects=summed([*plant.projects.items(), (year + 1, new)])).citing(projects=source)


def _inferred(plant: Plant, output: Floats, factor: float, kind: str, year: int) -> Plant:
    """From recent `output` alone. Only that of wind and solar is steady enough to date single years' building.

    Equation R1.
    """
    running = output[~np.isnan(output)] / (factor * TWH_PER_GW_YEAR)
    gains = np.diff(running)
    if kind not in VARIABLE and len(gains):
        gains = np.full(len(gains), gains.mean())
    additions = dict(zip(range(year - len(gains) + 1, year + 1), np.maximum(gains, 0.0).tolist(), strict=True))
    capacity = plant.generation / (factor * TWH_PER_GW_YEAR) + additions.get(year, 0.0) / 2
    additions = times(additions, min(1.0, capacity / (sum(additions.values()) or 1.0)))
    span = range(year - len(gains) - (RECENT_YEARS if kind in VARIABLE else _UNDATED_SPAN) + 1, year - len(gains) + 1)
    built = dict.fromkeys(span, (capacity - sum(additions.values())) / len(span)) | additions
    ages = {Cohort(when): gw for when, gw in built.items() if gw > 1e-12}
    text = f"assumed: inferred from generation at a capacity factor of {factor:.0%}, for want of a credible figure"
    return replace(plant, ages=ages, additions=additions).citing(capacity=text, ages=text, additions=text)


def _as_given(plant: Plant, given: ByYear, year: int, file: str) -> Plant:
    """The user's capacity. Additions are its rises, or more where plant on record replaced some that closed."""
    scaled = plant.resized(given[year] / plant.capacity).citing(capacity=file)
    rises = {when: gw - given[when - 1] for when, gw in given.items() if gw >= 0 and given.get(when - 1, -1) >= 0}
    if year not in rises:
        return scaled
    closed = round(sum(plant.additions.values()) - plant.capacity, 6)
    replaces = closed > 0 or min(cohort.built for cohort in plant.ages) < year - 30
    additions = {when: max(gw, scaled.additions.get(when, 0.0) * replaces) for when, gw in rises.items()}
    text = f"estimated: from the changes of capacity in {file}"
    return replace(scaled, additions=scaled.additions | additions).citing(additions=text)


def _with_closed(plant: Plant, figures: Figures | None, kind: str, year: int) -> Plant:
    """Plant that closed within the start year is kept until the next, if the year's output needs it.

    Dams, wind and solar do not close wholesale, so such a fall in their capacity is a gap in the statistics.
    """
    if kind in ("hydro", *VARIABLE):
        return plant
    if figures is None or figures.year != year or plant.capacity >= _needed(plant, USES[kind]):
        return plant
    before = figures_of(figures.code, year - 1)
    if kind not in before.ages or kind not in figures.retirements:
        return plant
    if not (closed := figures.retirements[kind].value.get(year, 0.0)):
        return plant
    ages = {**plant.ages, Cohort(min(before.ages[kind].value), year + 1): closed}
    text = f"{cited(before.capacity[kind])}; with plant that closed during {year}"
    return replace(plant, ages=ages).citing(capacity=text, closes=text, ages=cited(before.ages[kind]))


def _credible(plant: Plant, inferred: Plant, use: Use, year: int) -> Plant:
    needed = _needed(plant, use)
    if plant.capacity * _MOST_RAISED < needed:
        return inferred
    if plant.capacity < needed:
        raised = plant.resized(needed / max(plant.running(year), plant.capacity / 2))
        text = f"estimated: the least that could have made the generation, raised from {plant.source('capacity')}"
        return _built_in_time(raised.citing(capacity=text), needed, year)
    settled = plant.capacity - sum(plant.additions.get(when, 0.0) for when in (year - 1, year))
    if plant.generation < use.least * settled * TWH_PER_GW_YEAR:
        text = f"estimated: plant in use, inferred from generation; {plant.capacity:.3g} GW is on record"
        in_use = plant.resized(inferred.running(year) / plant.running(year)).citing(capacity=text)
        return replace(in_use, idle=plant.capacity - in_use.capacity) if use.fuel == "nuclear" else in_use
    return _built_in_time(plant, needed, year)


def _built_in_time(plant: Plant, needed: float, year: int) -> Plant:
    """As much of the start year's building as its output needs is dated to the year before."""
    added = plant.additions.get(year, 0.0)
    if (early := added - min(plant.capacity, 2 * (plant.capacity - needed))) <= 0:
        return plant
    return replace(plant, additions=summed([*plant.additions.items(), (year, -min(early, added)), (year - 1, early)]))
