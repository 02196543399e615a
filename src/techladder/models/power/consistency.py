"""Checks between the tables of a power-sector study."""

from collections.abc import Mapping

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, Problems, listing
from techladder.models.power.catalogue import FOSSIL_FUELS, ROUNDING, TWH_PER_GW_YEAR, Catalogue
from techladder.models.power.system import PowerSystem
from techladder.study.parameters import ParameterSet

_MOST_EXPORTS = 5
Places = Mapping[tuple[int, int], Place]


def match_demand(
    generation: Floats, generated: Floats, net_imports: Floats, catalogue: Catalogue, table: Place, problems: Problems
) -> Floats:
    """Start-year generation, scaled to `generated`, which is demand less net imports, if only rounding differs."""
    totals = generation.sum(axis=0)
    for region, total, wanted, imported in zip(catalogue.regions, totals, generated, net_imports, strict=True):
        gap, demand = abs(total - wanted), wanted + imported
        if gap > ROUNDING * max(wanted, demand):
            traded = f" and its net imports are {imported:,.6g}" if imported else ""
            problems.add(
                table,
                f"{region} generates {total:,.6g} TWh in the start year{traded}, but its demand is {demand:,.6g} TWh, "
                f"a gap of {gap:,.4g}. Demand here is all generation, losses included, plus the table "
                '"net_imports", so make them agree.',
            )
        elif gap > 5e-4 * wanted and total > 0:
            problems.notice(f"Start-year generation in {region} was scaled by {wanted / total:.4f} to meet demand.")
    return generation * generated / np.where(totals > 0, totals, 1.0)


def check_net_imports(generated: Floats, catalogue: Catalogue, years: range, table: Place, problems: Problems) -> None:
    """`generated` is demand less net imports, as (year, region)."""
    for region in np.flatnonzero((generated <= 0).any(axis=0) & (problems.count == 0)):
        year = years[int((generated[:, region] <= 0).argmax())]
        problems.add(table, f"the net imports of {catalogue.regions[region]} reach its demand in {year}. Lower them.")


def check_exports(demand: Floats, net_imports: Floats, catalogue: Catalogue, table: Place, problems: Problems) -> None:
    for region in np.flatnonzero((net_imports[0] - net_imports > _MOST_EXPORTS * demand).any(axis=0)):
        problems.add(
            table,
            f"the exports of {catalogue.regions[region]} rise by {_MOST_EXPORTS} times its demand. Check the unit.",
        )


def check_capacity(system: PowerSystem, places: Places, problems: Problems) -> None:
    for (technology, region), place in places.items():
        if technology >= len(system.generation):
            if system.catalogue.technologies[technology].role == "converter":
                problems.add(place, "a converter's capacity follows from converter_output. Remove the row.")
            continue
        capacity, output = system.capacity[technology, region], system.generation[technology, region]
        name = f"{system.catalogue.technologies[technology].name} in {system.catalogue.regions[region]}"
        if output > capacity * TWH_PER_GW_YEAR * (1 + ROUNDING):
            problems.add(place, f"{name}: {capacity:g} GW cannot generate {output:,.6g} TWh a year. Check the units.")
        elif capacity > 0 and output == 0:
            problems.add(place, f"{name} has capacity but no generation. Add its generation, or remove the row.")


def check_fuel_costs(catalogue: Catalogue, given: ParameterSet, prices: Floats, problems: Problems) -> None:
    """Free fuel is far more often a forgotten row than a choice, so it has to be written down."""
    for index, technology in enumerate(catalogue.plants):
        burns = catalogue.burns(technology)
        if "fuel_cost" in given.faulty or not (burns or technology.fuel in FOSSIL_FUELS):
            continue
        gaps = [
            name
            for region, name in enumerate(catalogue.regions)
            if (not burns or np.isnan(prices[0, technology.resource, region]))
            and given.place("fuel_cost", index, region) is None
        ]
        if gaps:
            problems.add(
                technology.place,
                f"{technology.name} pays nothing for fuel in {listing(gaps)}. "
                "Give it a fuel_cost, or a resource with a price in fuel_prices.",
            )


def note_dormant(system: PowerSystem, scenario: str, problems: Problems) -> None:
    """Tell of support that can have no effect, since a share of zero stays zero."""
    count, policies = len(system.catalogue.generators), system.policies
    seeded = (policies["kick_start"] + policies["capacity_target"] + policies["auction"])[:, :count].max(axis=0) > 0
    kinds = ("capital_subsidy", "feed_in", "contract", "production_credit", "concessional_finance")
    supported = np.any([policies[kind][:, :count].max(axis=0) > 0 for kind in kinds], axis=0)
    for plan in (plan for plan in system.plans if plan.technology < count):
        seeded[plan.technology, plan.region] = True
    present = (system.generation > 0) | seeded
    if system.grids is not None:
        present |= (system.values["industry_seed"][:count] > 0) | system.stock.arrivals(100)[:, :count].any(axis=0)
    for index in np.flatnonzero(supported.any(axis=1) & ~(supported & present).any(axis=1)):
        problems.notice(
            f"{scenario}: {system.catalogue.technologies[index].name} has no share where it is supported, "
            "so it cannot grow there. A kick_start would let it."
        )
