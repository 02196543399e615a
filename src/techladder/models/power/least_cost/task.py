"""One scenario, read and checked for the planner."""

from dataclasses import dataclass, replace

import numpy as np

from techladder import limits
from techladder.arrays import Floats, Indices
from techladder.errors import Problems
from techladder.models.power.fleet import check_resources
from techladder.models.power.least_cost.network import Network, check_start_year, read_network
from techladder.models.power.least_cost.schema import LeastCostOptions
from techladder.models.power.parameters import NO_LIMIT
from techladder.models.power.reading import PowerReader
from techladder.models.power.start import Shared
from techladder.models.power.system import PowerSystem
from techladder.study.labels import Labels
from techladder.study.model import Case
from techladder.study.reader import Readings
from techladder.study.series import read_series

Staircase = tuple[Floats, Floats]  # fractions of the lifetime, and what stands up to each


@dataclass(frozen=True)
class Task:
    """`system` runs to the horizon. `survival` has the technologies that retire by age."""

    scenario: str
    system: PowerSystem
    network: Network
    options: LeastCostOptions
    years: Indices
    end_year: int
    rate: float
    survival: dict[int, Staircase]
    vintages: dict[int, tuple[Floats, Floats]]  # ages in the start year, and the weights of those additions
    shared: Shared

    @property
    def reported(self) -> list[int]:
        return [year for year in self.years.tolist() if year <= self.end_year]


def read_task(case: Case, readings: Readings, problems: Problems) -> Task | None:
    before, options, settings = problems.count, case.section("least_cost"), case.settings
    years = _periods(case, options, problems)
    if readings.setdefault("periods", years) != years:
        problems.add(case.place("least_cost", "periods"), "all scenarios share the periods. Set them for the study.")
    to_horizon = settings.model_copy(update={"end_year": years[-1]})
    reader = PowerReader(replace(case, settings=to_horizon), readings, problems)
    system = reader.read()
    if not reader.catalogue.generators or not reader.catalogue.regions:
        return None
    network, survival = read_network(reader), _survival(reader, options)
    vintages = _vintages(reader, survival)
    if options.reference is not None:
        Labels("scenario", settings.scenarios).find(options.reference, case.place("least_cost", "reference"), problems)
    if system is None or problems.count > before:
        return None
    system = _scaled(system, options, case, problems)
    check_resources(system, problems)
    check_start_year(network, system.generation, reader)
    if message := limits.PLANNED_CELLS.exceeded(len(years) * system.values["lifetime"].size, "Lengthen the step."):
        problems.add(case.place("least_cost", "step"), message)
    if options.electricity_only:
        system, network = _without_other_sectors(system, network)
    task = Task(
        *(case.scenario, system, network, options, np.array(years), settings.end_year, settings.discount_rate),
        *(survival, vintages, Shared.of(system, readings)),
    )
    return task if problems.count == before else None


def _periods(case: Case, options: LeastCostOptions, problems: Problems) -> list[int]:
    start, end = case.settings.start_year, case.settings.end_year
    horizon, step = options.horizon or end, options.step
    if horizon < end:
        problems.add(case.place("least_cost", "horizon"), f"horizon {horizon} is before end_year {end}. Raise it.")
    if outside := [year for year in options.periods if not start <= year <= max(horizon, end)]:
        problems.add(case.place("least_cost", "periods"), f"{outside[0]} is outside {start}-{horizon}. Remove it.")
    # Round years, but none so near a fixed one that it would make a sliver of a period.
    even = [y for y in range(start, horizon) if y % step == 0 and min(y - start, abs(y - end), horizon - y) > step / 4]
    return sorted({start, end, max(horizon, end), *(set(options.periods or even) - set(outside))})


def _survival(reader: PowerReader, options: LeastCostOptions) -> dict[int, Staircase]:
    labels, problems = reader.catalogue.technology_labels, reader.problems
    place = reader.case.place("least_cost", "vintage")
    names = options.vintage if isinstance(options.vintage, list) else labels.names * options.vintage
    aged = {index for name in names if (index := labels.find(name, place, problems)) is not None}
    points: dict[int | None, dict[float, float]] = {}
    for record in reader.rows("survival"):
        index = record.label("technology", labels) if record.text("technology") else None
        until, value = (record.quantity(column, "1", reader.money) for column in ("until", "value"))
        if until is None or value is None:
            continue
        earlier = points.setdefault(index, {})
        if not (0 < until <= 3 and 0 < value <= 1):
            record.fail("until is a fraction of the lifetime, up to 3, and value the part that stands, up to 1.")
        elif earlier and (until <= max(earlier) or value > min(earlier.values())):
            record.fail("each row has to be for older plant than the one before, of which no more stands.")
        elif not aged or (index is not None and index not in aged):
            record.fail("this is for plant that retires by age. List it under least_cost.vintage.")
        earlier[until] = value
    chosen = {index: points.get(index) or points.get(None) or {1.0: 1.0} for index in aged}
    return {index: (np.array(list(steps)), np.array(list(steps.values()))) for index, steps in chosen.items()}


def _vintages(reader: PowerReader, survival: dict[int, Staircase]) -> dict[int, tuple[Floats, Floats]]:
    keys, start = {"technology": reader.catalogue.technology_labels}, reader.case.years[0]
    found = read_series(reader.rows("vintages"), keys, "1", reader.money, blank_is_all="technology")
    vintages = {}
    for index, (ends, _) in survival.items():
        if (series := found.get((index,)) or found.get((None,))) is None or not series.points:
            continue
        ages, weights = start - np.array(list(series.points), float), np.array(list(series.points.values()))
        oldest = ends[-1] * reader.given.values["lifetime"][index].min()
        if ages.min() < 0 or not (np.isnan(oldest) or weights[ages < oldest].any()):
            reader.problems.add(series.place, f"additions are from {start} or before, and some must still stand then.")
        vintages[index] = ages, weights
    for (named,), series in found.items():
        if not survival or (named is not None and named not in survival):
            reader.problems.add(
                series.place, "this is for plant that retires by age. List it under least_cost.vintage."
            )
    return vintages


def _without_other_sectors(system: PowerSystem, network: Network) -> tuple[PowerSystem, Network]:
    """Converters start from nothing, and are built as fast as the generators that they feed need them."""
    growth = system.values["max_growth"].copy()
    growth[len(system.catalogue.generators) : len(system.catalogue.plants)] = NO_LIMIT
    system = replace(system, values=system.values | {"max_growth": growth})
    return system, replace(network, demand=0 * network.demand, start_output=0 * network.start_output)


def _scaled(system: PowerSystem, options: LeastCostOptions, case: Case, problems: Problems) -> PowerSystem:
    curves, listed = dict(system.curves), system.catalogue.resources
    labels = Labels("resource with a supply curve", (listed[index].name for index in curves))
    for name, factor in options.potentials.items():
        if (found := labels.find(name, case.place("least_cost", "potentials", name), problems)) is not None:
            index = list(curves)[found]
            curve = curves[index]
            curves[index] = replace(
                curve, low=curve.low * factor, central=curve.central * factor, high=curve.high * factor
            )
    return replace(system, curves=curves)
