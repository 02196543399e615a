"""The table of parameters for a study of countries: the world's, then each region's own."""

from collections.abc import Mapping, Sequence

from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.countries import traits
from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR, world_plant_costs
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.fleets import VARIABLE, WIND, Country
from techladder.models.power.countries.plant import cited
from techladder.models.power.countries.template import nearest_cost_year, template
from techladder.models.power.countries.traits import Trait

KINDS = {
    "Coal": ("coal",),
    "Gas": ("gas",),
    "Oil": ("oil",),
    "Nuclear": ("nuclear",),
    "Hydro": ("hydro",),
    "Wind": WIND,
    "Solar": ("solar",),
    "Bioenergy": ("bioenergy",),
    "Other renewables": ("other",),
    "Battery": ("battery",),
}
UNITS = {
    "capital_cost": "USD/kW",
    "fixed_om": "USD/kW/yr",
    "capacity_factor": "1",
    "lifetime": "yr",
    "retirement_shape": "1",
    "emission_factor": "t CO2/MWh",
    "risk_premium": "1",
    "market_pricing": "1",
}
_DATED = (*VARIABLE, "battery")  # their costs are known year by year
_AT_SEA = 2.5  # assumed: the cost of offshore over onshore wind, before the last year
Shared = dict[tuple[str, str], dict[str, str]]


def parameter_rows(regions: Mapping[str, Sequence[Country]], year: int, hindcast: bool) -> Rows:
    """A `hindcast` may not know today's costs of plant, so it keeps the template's."""
    today = {
        kind
        for kinds in KINDS.values()
        for kind in kinds
        if year >= LAST_YEAR or not (hindcast or kind in _DATED or year <= FIRST_YEAR)
    }
    shared = _shared([country for members in regions.values() for country in members], year, today)
    rows: Rows = [["technology", "region", "parameter", "value", "unit", "source"]]
    rows += [[name, "", key, row["value"], row["unit"], row["source"]] for (name, key), row in shared.items()]
    for region, countries in regions.items() if year > FIRST_YEAR else ():
        found = {
            ("", "risk_premium"): traits.risk_premium(countries, "coal"),
            ("", "market_pricing"): traits.market_pricing(countries),
        }
        for name in KINDS:
            found |= {(name, key): trait for key, trait in _own(countries, name, year, shared, today).items()}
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
    for name, (kind, *_) in KINDS.items():
        if kind in today:
            cost, before = world_plant_costs()[kind], _value(shared, name, "capital_cost")
            put(name, "capital_cost", cost.value, source=cited(cost))
            if kind in VARIABLE:
                put(name, "fixed_om", _value(shared, name, "fixed_om") * cost.value / before)
    return shared


def _value(shared: Shared, name: str, key: str) -> float:
    return float(shared[name, key]["value"])


def _own(
    countries: Sequence[Country], name: str, year: int, shared: Shared, today: set[str]
) -> dict[str, Trait | None]:
    """Wind is a blend of onshore and offshore, as the region's fleet is."""
    kind, world = KINDS[name][0], _value(shared, name, "capital_cost")
    sizes = {each: sum(country.plants[each].capacity for country in countries) for each in KINDS[name]}
    sizes = sizes if any(sizes.values()) else {kind: 1.0}
    cost = traits.blend((_cost(countries, each, world, today), size) for each, size in sizes.items())
    found = {
        "capacity_factor": traits.blend((traits.capacity_factor(countries, k, year), gw) for k, gw in sizes.items()),
        "capital_cost": cost,
        "emission_factor": traits.emission_factor(countries, kind),
        "risk_premium": traits.risk_premium(countries, kind) if kind in _DATED else None,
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
