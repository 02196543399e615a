"""The table of parameters for a study of countries: the world's, then each region's own."""

from collections.abc import Sequence

from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.countries import traits
from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR, world_plant_costs
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.fleets import VARIABLE, Country
from techladder.models.power.countries.plant import cited
from techladder.models.power.countries.technologies import (
    BY_FUEL,
    PARTS,
    ROOFTOP,
    ROOFTOP_YIELD,
    UTILITY,
    Kinds,
    Members,
    utility_yield,
)
from techladder.models.power.countries.template import nearest_cost_year, template
from techladder.models.power.countries.traits import Trait

UNITS = {
    "capital_cost": "USD/kW",
    "fixed_om": "USD/kW/yr",
    "capacity_factor": "1",
    "lifetime": "yr",
    "retirement_shape": "1",
    "emission_factor": "t CO2/MWh",
    "risk_premium": "1",
    "market_pricing": "1",
    "idle_capacity": "GW",
}
_DATED = (*VARIABLE, "battery")  # their costs are known year by year
_AT_SEA = 2.5  # assumed: the cost of offshore over onshore wind, before the last year
Shared = dict[tuple[str, str], dict[str, str]]


def parameter_rows(regions: Members, kinds: Kinds, year: int, hindcast: bool) -> Rows:
    """A `hindcast` may not know today's costs of plant, so it keeps the template's."""
    today = {
        kind
        for own in BY_FUEL.values()
        for kind in own
        if year >= LAST_YEAR or not (hindcast or kind in _DATED or year <= FIRST_YEAR)
    }
    shared = _shared([country for members in regions.values() for country in members], year, today)
    shared = shared if kinds is BY_FUEL else _told_apart(shared, kinds, regions)
    rows: Rows = [["technology", "region", "parameter", "value", "unit", "source"]]
    rows += [[name, "", key, row["value"], row["unit"], row["source"]] for (name, key), row in shared.items()]
    for region, countries in regions.items() if year > FIRST_YEAR else ():
        found = {
            ("", "risk_premium"): traits.risk_premium(countries, "coal"),
            ("", "market_pricing"): traits.market_pricing(countries),
        }
        for name, own in kinds.items():
            found |= {(name, key): trait for key, trait in _own(countries, name, own, year, shared, today).items()}
        rows += [
            [name, region, key, float(f"{trait.value:.4g}"), UNITS[key], trait.source]
            for (name, key), trait in found.items()
            if trait
        ]
    return rows


def _shared(countries: Sequence[Country], year: int, today: set[str]) -> Shared:
    shared = {(row["technology"], row["parameter"]): row for row in template("parameters.csv")}
    for row in template("parameters_by_year.csv"):
        shared[row["technology"], row["parameter"]] = row | {"value": row[nearest_cost_year(year)]}

    def put(name: str, key: str, value: float, **more: str) -> None:
        shared[name, key] = shared[name, key] | {"value": f"{value:.4g}"} | more

    for name in ("Wind", "Solar"):
        # The engine counts what the study's own regions build, so only the rest of the world is given.
        factor, built, added = (_value(shared, name, k) for k in ("capacity_factor", "experience", "outside_additions"))
        own = sum(country.output[name.lower()] for country in countries) / (TWH_PER_GW_YEAR * factor)
        put(name, "outside_additions", added * max(1 - own / built, 0.0))
    for name, (kind, *_) in BY_FUEL.items():
        if kind in today:
            cost, before = world_plant_costs()[kind], _value(shared, name, "capital_cost")
            put(name, "capital_cost", cost.value, source=cited(cost))
            if kind in VARIABLE:
                put(name, "fixed_om", _value(shared, name, "fixed_om") * cost.value / before)
    return shared


def _told_apart(shared: Shared, kinds: Kinds, regions: Members) -> Shared:
    """Each part of wind and solar has its fuel's parameters, unless it has its own."""
    found = {
        (part, key): row
        for (name, key), row in shared.items()
        for part in PARTS.get(name, [name])
        if part in kinds or name not in PARTS
    }
    found |= {
        (row["technology"], row["parameter"]): row
        for row in template("parameters_apart.csv")
        if row["technology"] in kinds
    }
    if row := found.get(("Offshore wind", "outside_additions")):
        own = sum(country.plants["offshore_wind"].capacity for countries in regions.values() for country in countries)
        outside = float(row["value"]) * max(1 - own / _value(found, "Offshore wind", "experience"), 0.0)
        found["Offshore wind", "outside_additions"] = row | {"value": f"{outside:.4g}"}
    # Each learns from the other's building, so the world's counts once.
    found[ROOFTOP, "outside_additions"] = found[ROOFTOP, "outside_additions"] | {"value": "0"}
    return found


def _value(shared: Shared, name: str, key: str) -> float:
    return float(shared[name, key]["value"])


def _own(
    countries: Sequence[Country], name: str, kinds: tuple[str, ...], year: int, shared: Shared, today: set[str]
) -> dict[str, Trait | None]:
    """A technology of several `kinds` is a blend of them, as the region's fleet is."""
    kind, world = kinds[0], _value(shared, name, "capital_cost")
    sizes = {each: sum(country.plants[each].capacity for country in countries) for each in kinds}
    sizes = sizes if any(sizes.values()) else {kind: 1.0}
    cost = traits.blend((_cost(countries, each, world, today), size) for each, size in sizes.items())
    factor = traits.blend((traits.capacity_factor(countries, k, year), gw) for k, gw in sizes.items())
    if name in (UTILITY, ROOFTOP) and factor:
        part = utility_yield(traits.rooftop_share(countries).value) * (ROOFTOP_YIELD if name == ROOFTOP else 1.0)
        factor = Trait(factor.value * part, f"{factor.source}; the lower yield of roofs assumed")
    if name == ROOFTOP and cost:
        cost = Trait(cost.value * world / _value(shared, UTILITY, "capital_cost"), f"{cost.source}; premium assumed")
    found = {
        "capacity_factor": factor,
        "capital_cost": cost,
        "emission_factor": traits.emission_factor(countries, kind),
        "risk_premium": traits.risk_premium(countries, kind) if kind in _DATED else None,
        "idle_capacity": traits.idle_capacity(countries, kind),
    }
    if cost:
        upkeep = _value(shared, name, "fixed_om") * traits.upkeep_ratio(cost.value / world, kind)
        found["fixed_om"] = Trait(upkeep, traits.UPKEEP_SOURCE)
    return found | traits.life(countries, kind)


def _cost(countries: Sequence[Country], kind: str, world: float, today: set[str]) -> Trait | None:
    if kind in today:
        return traits.plant_cost(countries, kind)
    if kind not in VARIABLE:
        return None
    ratio, source = traits.cost_ratio(countries, kind) or Trait(1.0, "borrowed from World: IRENA (2023)")
    return Trait(world * ratio * (_AT_SEA if kind == "offshore_wind" else 1.0), source)
