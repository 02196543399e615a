"""How far each region's rivers, reactors, biomass, geothermal fields and seas can grow."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.fleets import USES
from techladder.models.power.countries.technologies import Members, sea_potential
from techladder.models.power.countries.template import template

_GROWTH_WINDOW, _PIPELINE_YEARS = 10, 30  # assumed
SEA, _SEA_COSTS = "shallow sea", (2000.0, 2400.0, 3200.0)  # assumed
Limits = Mapping[tuple[str, str], tuple[float, float]]  # by resource and region: TWh/yr in use, and the room beyond it


class _Potential(NamedTuple):
    """Assumed room for growth: years of recent growth, and at least these parts of output and of demand."""

    fuel: str
    of_output: float
    of_demand: float
    unit: str = "USD/kW"
    costs: tuple[float, ...] = (2000.0, 2800.0, 5000.0)  # only their ratios count, or for a fuel their rise


_POTENTIALS = {
    "rivers": _Potential("hydro", 0.3, 0.0),
    "geothermal fields": _Potential("other", 2.0, 0.0),
    "nuclear sites": _Potential("nuclear", 0.3, 0.2),
    "biomass": _Potential("bioenergy", 0.5, 0.05, "USD/GJ", (4.0, 7.0, 20.0)),
}


def assumed_limits(history: Floats, members: Members, most_demand: Floats, year: int) -> Limits:
    """A table of generation tells nothing of potentials, so they are set against recent growth, projects and demand.

    Equation R6.
    """
    found = {}
    for resource, potential in _POTENTIALS.items():
        for r, (region, countries) in enumerate(members.items()):
            output, demand = (history[-_GROWTH_WINDOW:, FUELS.index(potential.fuel), r], history[-1, :, r].sum())
            output = output[~np.isnan(output)]
            growth = np.polyfit(np.arange(len(output)), output, 1)[0] if len(output) > 2 else 0.0
            # A country that lives on one source has shown that it can meet its growth from it.
            reliance = 2 * (output[-1] / demand) ** 4 * (most_demand[r] - demand)
            least = potential.of_output * output.max() + potential.of_demand * most_demand[r]
            plants = [country.plants[potential.fuel] for country in countries if country.plants]
            committed = sum(sum(plant.projects.values()) + plant.additions.get(year, 0.0) / 2 for plant in plants)
            committed *= USES[potential.fuel].typical * TWH_PER_GW_YEAR
            room = max(_PIPELINE_YEARS * growth, least, reliance, 2 * committed)
            found[resource, region] = float(output.max()), float(room)
    return found


def supply_curve_rows(limits: Limits, members: Members, at_sea: bool) -> Rows:
    rows: Rows = [["resource", "region", "quantity", "quantity_unit", "value", "value_unit", "source"]]
    given = {(row["technology"], row["parameter"]): row["value"] for row in template("parameters.csv")}

    def add(
        resource: str, region: str, used: float, room: float, costs: tuple[float, ...], unit: str, why: str
    ) -> None:
        for part, cost in zip((0.0, 0.5, 1.0), costs, strict=True):
            rows.append([resource, region, float(f"{used + part * room:.5g}"), "TWh/yr", cost, unit, why])

    for (resource, region), (used, room) in limits.items():
        intake = 1 / float(given["Bioenergy", "efficiency"]) if resource == "biomass" else 1.0
        add(
            resource,
            region,
            used * intake,
            room * intake,
            _POTENTIALS[resource].costs,
            _POTENTIALS[resource].unit,
            "assumed",
        )
    for region, countries in members.items() if at_sea else ():
        source = "NREL (Eurek et al. 2017); the usable part and the costs assumed"
        add(SEA, region, 0.0, sea_potential(countries), _SEA_COSTS, "USD/kW", source)
    return rows
