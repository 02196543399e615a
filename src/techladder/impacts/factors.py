"""The shipped factors for a study's technologies and regions, each as (technology, region)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.impacts.countries import Countries, column, constant, membership, regional_mean, rows
from techladder.impacts.parameters import POLLUTANTS

_JOBS = ("construction_jobs", "manufacturing_jobs", "operation_jobs")
_OF_FUELS = (
    *(f"{name.lower()}_{what}" for name in POLLUTANTS for what in ("factor", "deaths")),
    "import_share",
)


class PlantKind(NamedTuple):
    fuel: str
    kind: str  # a row of jobs.csv
    has_capture: bool = False


def power_factors(plants: Sequence[PlantKind], regions: Sequence[Countries]) -> dict[str, Floats]:
    members = membership(regions)
    found = _by_fuel("power", [plant.fuel for plant in plants], members, "fuel_jobs")
    found["so2_factor"][[plant.has_capture for plant in plants]] *= constant("so2_left_by_capture")
    multiplier = regional_mean(column("countries", "job_multiplier"), column("countries", "twh"), members)
    kinds = {row["kind"]: row for row in rows("jobs")}
    return found | {name: np.outer([float(kinds[plant.kind][name]) for plant in plants], multiplier) for name in _JOBS}


def road_factors(fuels: Sequence[str], regions: Sequence[Countries]) -> dict[str, Floats]:
    """For vehicles that burn "petrol", "diesel" or "gas". Any other fuel has factors of zero."""
    return _by_fuel("road", fuels, membership(regions))


def completed(given: Mapping[str, Floats], shipped: Mapping[str, Floats]) -> dict[str, Floats]:
    """The shipped factors, wherever a study's own are NaN."""
    return {name: np.where(np.isnan(given[name]), values, given[name]) for name, values in shipped.items()}


def _by_fuel(table: str, fuels: Sequence[str], members: Floats, *more: str) -> dict[str, Floats]:
    found = {name: np.zeros((len(fuels), len(members))) for name in (*_OF_FUELS, *more)}
    for fuel in {row["fuel"] for row in rows(table)} & set(fuels):
        burning, amount = [each == fuel for each in fuels], column(table, "twh", fuel)
        for name in ("import_share", *more):
            found[name][burning] = regional_mean(column(table, name, fuel), amount, members)
        for pollutant in map(str.lower, POLLUTANTS):
            factor, deaths = column(table, f"{pollutant}_factor", fuel), column("countries", f"{pollutant}_deaths")
            found[f"{pollutant}_factor"][burning] = regional_mean(factor, amount, members)
            found[f"{pollutant}_deaths"][burning] = regional_mean(deaths, amount * factor, members)
    return found
