"""One scenario, read and checked for the diffusion engine."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.supply import quantities_at
from techladder.engines.diffusion.schema import PARAMETERS, SUBSTITUTION_LAYOUT, DiffusionOptions
from techladder.errors import Problems
from techladder.study.model import Case
from techladder.study.power.reading import PowerReader
from techladder.study.power.system import PowerSystem
from techladder.study.power.tables import read_pairs
from techladder.study.power.values import require

_ALWAYS_NEEDED = ("capital_spread", "om_spread", "fuel_spread", "substitution_speed", "limit_width", "cap_width")


@dataclass(frozen=True)
class Market:
    """A power system and how its investors behave."""

    scenario: str
    system: PowerSystem
    options: DiffusionOptions
    boost: Floats  # (gainer, loser)
    tightens: Indices  # (gainer, loser)
    central: PowerSystem  # the system before any input was varied
    start_year: list[Any] = field(default_factory=list)  # keeps `start_year_pace` for every variation


def read_market(case: Case, problems: Problems) -> Market | None:
    before = problems.count
    reader = PowerReader(case, PARAMETERS, {"substitution": SUBSTITUTION_LAYOUT}, problems)
    system = reader.read()
    labels = reader.catalogue.generator_labels
    if not labels or not reader.catalogue.regions:
        return None
    residual = ("fastest_closure",) if reader.options.dispatch == "residual" else ()
    for name in (*_ALWAYS_NEEDED, *residual):
        require(reader.given, name, range(len(labels)), "", reader.place("parameters"), problems)
    ones = np.ones((len(labels), len(labels)))
    boost = read_pairs(reader.rows("substitution"), ("gainer", "loser"), labels, ones, 1000, reader.dollar_year)
    if system is not None:
        _check_resources(system, problems)
    if system is None or problems.count > before:
        return None
    return Market(case.scenario, system, case.section("diffusion"), boost, _tightened_inequalities(system), system)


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


def intakes(system: PowerSystem) -> Floats:
    """Resource used for each unit of output, by technology and region."""
    burns = np.array([system.catalogue.burns(technology) for technology in system.catalogue.technologies])
    return np.where(burns[:, None], 1 / system.values["efficiency"], 1.0)


def _check_resources(system: PowerSystem, problems: Problems) -> None:
    """The start year must fit within each resource, or the first step would close plant without a word."""
    catalogue = system.catalogue
    drawn = system.generation * intakes(system)[: len(catalogue.generators)]
    for index, curve in system.curves.items():
        resource = catalogue.resources[index]
        use = drawn[[technology.resource == index for technology in catalogue.generators]].sum(axis=0)
        position = system.curve_positions[index]
        limit = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high)[-1]
        if resource.is_stock:
            limit = limit / system.values["reserve_years"][0]
        places = ["the world"] if resource.is_pooled else catalogue.regions
        for where, used, most in zip(places, [use.sum()] if resource.is_pooled else use, limit, strict=False):
            if used > most * 1.001:
                problems.add(
                    resource.place,
                    f"{where} uses {used:,.5g} TWh of {resource.name} in the start year, but its supply curve "
                    f"allows {most:,.5g} TWh a year. Extend the curve, or check its unit.",
                )
