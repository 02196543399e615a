"""The jobs, air pollution, deaths and fuel imports of a power system."""

from collections.abc import Mapping, Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.impacts import method
from techladder.impacts.countries import Countries, constant
from techladder.impacts.factors import PlantKind, completed, power_factors
from techladder.impacts.parameters import POWER_IMPACTS
from techladder.models.power.catalogue import Catalogue, Technology
from techladder.models.power.system import PowerSystem

WITH_CAPTURE = "w/ CCS"  # in a technology's IAMC name
# Kinds of plant whose jobs differ from their fuel's, and the words that mark them in a name or an IAMC name.
_KINDS = {
    "wind": {"offshore": "offshore wind"},
    "solar": {"roof": "rooftop solar", "csp": "concentrated solar", "concentrat": "concentrated solar"},
    "other": {"ocean": "ocean", "marine": "ocean", "tidal": "ocean", "wave": "ocean"},
}


def with_factors(values: Mapping[str, Floats], catalogue: Catalogue, regions: Sequence[Countries]) -> dict[str, Floats]:
    """A study's parameters, with the shipped factors wherever it gives none."""
    captures = values["captured"].max(axis=-1) > 0
    plants = [_kind(technology, bool(captures[i])) for i, technology in enumerate(catalogue.technologies)]
    return {**values, **completed(values, power_factors(plants, regions))}


def _kind(technology: Technology, captures: bool) -> PlantKind:
    names = f"{technology.name} {technology.iamc}".casefold()
    kind = next((kind for word, kind in _KINDS.get(technology.fuel, {}).items() if word in names), technology.fuel)
    return PlantKind(technology.fuel, kind, captures or WITH_CAPTURE in technology.iamc)


def impacts_of(system: PowerSystem, results: Mapping[str, Floats], years: Sequence[int]) -> dict[str, Floats]:
    """From `generation`, `capacity`, `capacity_additions`, `capital_cost` and `fuel_cost`.

    Each is ([member,] year, generator, region), and so is each impact, but that `air_pollution` has the pollutant after
    the year.
    """
    own = np.s_[..., : len(system.catalogue.generators), :]
    factors = {parameter.name: system.values[parameter.name][own] for parameter in POWER_IMPACTS}
    generation, building = results["generation"], results["capacity_additions"]
    relative_cost = results["capital_cost"] / results["capital_cost"][..., :1, :, :]
    efficiency = np.nan_to_num(system.values["efficiency"][own], nan=constant("typical_efficiency"))
    construction = method.construction_jobs(factors, building=building, relative_cost=relative_cost)
    operation = method.operation_jobs(factors, capacity=results["capacity"], relative_cost=relative_cost)
    supply = method.fuel_jobs(factors, fuel_use=generation / efficiency[..., None, :, :])
    return {
        "jobs": construction + operation + supply,
        "construction_jobs": construction,
        "fuel_jobs": supply,
        "manufacturing_jobs": method.manufacturing_jobs(factors, building=building, relative_cost=relative_cost),
        "air_pollution": method.air_pollution(factors, energy=generation, years=years),
        "deaths": method.deaths(factors, energy=generation, years=years),
        "fuel_imports": method.fuel_imports(factors, fuel_bill=generation * results["fuel_cost"] / 1000),
    }
