"""One scenario, read and checked for the diffusion engine."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import Problem, Problems
from techladder.models.power.consistency import note_dormant
from techladder.models.power.diffusion import rules
from techladder.models.power.diffusion.schema import DiffusionOptions
from techladder.models.power.fleet import check_resources, note_raised_factors
from techladder.models.power.reading import PowerReader
from techladder.models.power.start import Shared, Start
from techladder.models.power.system import AHEAD, PowerSystem
from techladder.models.power.tables import NETWORK_LAYOUTS, read_pairs
from techladder.study.model import Case
from techladder.study.reader import Readings

_AGEING = ("lifetime", "retirement_shape", "fastest_closure")


@dataclass(frozen=True)
class Central:
    """The system before any input was varied, and what follows from it for every variation."""

    system: PowerSystem
    shared: Shared
    twin: "Central | None" = None  # an earlier scenario's, which has the same fleet
    building: list[Any] = field(default_factory=list)  # keeps the run that `start_year_building` needs

    @property
    def start(self) -> Start:
        return self.shared.start

    @cached_property
    def old_left(self) -> Floats:
        return self.twin.old_left if self.twin else standing_ahead(self.system)

    @cached_property
    def old_within_life(self) -> Floats:
        return self.twin.old_within_life if self.twin else within_life_ahead(self.system)


@dataclass(frozen=True)
class Setup:
    """A power system and how its investors behave."""

    scenario: str
    system: PowerSystem
    options: DiffusionOptions
    boost: Floats  # (gainer, loser)
    tightens: Indices  # (gainer, loser)
    central: Central
    refused: list[Problem]

    @property
    def old_left(self) -> Floats:
        """What age leaves of the start year's fleet, up to the last year that investors look on."""
        unvaried = all(self.system.values[name] is self.central.system.values[name] for name in _AGEING)
        return self.central.old_left if unvaried else standing_ahead(self.system)

    @property
    def old_within_life(self) -> Floats:
        """The same if every life were extended as far as it may be."""
        names = (*_AGEING, "longest_life", "design_life")
        unvaried = all(self.system.values[name] is self.central.system.values[name] for name in names)
        return self.central.old_within_life if unvaried else within_life_ahead(self.system)


def within_life_ahead(system: PowerSystem) -> Floats:
    return system.stock.within_life(system.values, range(system.years[0], system.years[-1] + AHEAD + 1))


def standing_ahead(system: PowerSystem) -> Floats:
    return system.stock.standing(system.values, range(system.years[0], system.years[-1] + AHEAD + 1))


def read_setup(case: Case, readings: Readings, problems: Problems) -> Setup | None:
    before, options = problems.count, rules.chosen(case, problems)
    reader = PowerReader(case, readings, problems, reads_hours=options.investment == "orders")
    system = reader.read()
    labels = reader.catalogue.generator_labels
    if not labels or not reader.catalogue.regions:
        return None
    rules.check_needs(reader, options)
    ones = np.ones((len(labels), len(labels)))
    boost = read_pairs(reader.rows("substitution"), ("gainer", "loser"), labels, ones, 1000, reader.money)
    if system is not None:
        check_resources(system, problems)
    if system is None or problems.count > before:
        return None
    rules.note_idle(reader, system, options)
    note_dormant(system, case.scenario, problems)
    twin = next((each for each in readings.setdefault(Central, []) if each.system.has_fleet_of(system)), None)
    central = Central(system, Shared.of(system, readings), twin)
    if twin is None:
        readings[Central].append(central)
        note_raised_factors(system, problems)
    refused = _planners_only(case, system)
    for problem in refused:
        problems.notice(f"{case.scenario}: {problem}")
    return Setup(case.scenario, system, options, boost, _tightened_inequalities(system), central, refused)


def _planners_only(case: Case, system: PowerSystem) -> list[Problem]:
    """What this engine cannot follow. It is refused on running, since the study may be meant for the other one."""
    found = [(technology.place, "a converter") for technology in system.catalogue.converters]
    found += [(case.table_places[key], f'the table "{key}"') for key in NETWORK_LAYOUTS if key in case.tables]
    return [Problem(place, f"{what} needs a planner. Run it with --engine least-cost.") for place, what in found]


def _tightened_inequalities(system: PowerSystem) -> Indices:
    """For each swap of (gainer, loser), one bit for each grid inequality that it tightens.

    Each inequality is linear in the shares, so a swap tightens it if the gainer's coefficient is the lower.
    """
    generators = system.catalogue.generators
    if not system.options.grid_limits:
        return np.zeros((len(generators), len(generators)), np.int64)
    roles = np.array([technology.role for technology in generators])
    flexible, variable = 1.0 * np.isin(roles, ("flexible", "reservoir")), 1.0 * (roles == "variable")
    factor = system.values["capacity_factor"][: len(generators)].mean(axis=1)
    peak, energy, power, stored = (
        system.values[name].mean() for name in ("peak_height", "peak_energy", "storage_power", "storage_energy")
    )
    coefficients = (
        (flexible + variable) * factor - variable - factor * (energy - stored),
        flexible - variable - factor * (peak - power),
        factor * (1 - peak / 2 + power) - (1 - flexible),
    )
    bits = [(c[:, None] < c[None, :] - 1e-12) * (1 << bit) for bit, c in enumerate(coefficients)]
    return np.sum(bits, axis=0, dtype=np.int64)
