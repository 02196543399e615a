"""Every kind of policy, in every engine that accepts it, moves what it should in the direction that it should.

The cases come from the registry, so a new kind or engine fails here until its direction is stated.
"""

import pytest

import techladder
from techladder.models.power.policies import OF_ORDERS
from techladder.registry import engines, model_of
from tests.builders import ordered, small
from tests.models.cars.showroom import showroom
from tests.models.heat.street import street
from tests.models.markets.test_markets import economy
from tests.models.wedges.test_wedges import RAMP, planned

MORE, LESS = 1, -1
CLEAN, DIRTY = {"technology": "clean"}, {"technology": "dirty"}
BATTERY, PETROL = {"technology": "battery"}, {"technology": "combustion"}


def power(engine, policies):
    """Clean plant is a little dearer, so it holds on among investors and a planner lets it go."""
    dirty = {"generation": 80, "variable_om": 5, "fuel_cost": 30, "capital_cost": 800, "emission_factor": 1}
    clean = {"generation": 20, "variable_om": 10, "capital_cost": 2200, "emission_factor": 0}
    return small({"dirty": dirty, "clean": clean}, policies=policies, engine=engine, shared={"om_spread": 1.5})


def markets(engine, policies):
    factors = [
        ["technology", "pollutant", "value", "unit"],
        ["dirty", "CO2", 80, "kg/GJ"],
        ["dirty", "SO2", 1, "kg/GJ"],
    ]
    tables = {"emission_factors": factors, "pollutants": [["pollutant", "recovery", "unit"], ["SO2", 1, "1/yr"]]}
    return economy({"dirty": {"fuel_cost": 5}, "clean": {"start_share": 0.2}}, policies=policies, tables=tables)


def wedges(engine, policies):
    return planned({"clean": RAMP}, policies=policies, options={"close_with": ["clean"]})


# By model: its study, and for each kind some policies with what they do to emissions.
PUMP, BOILER = {"technology": "heat-pump"}, {"technology": "gas"}
CASES = {
    "power": (
        power,
        {
            "carbon_price": [({"value": 40}, LESS)],
            "capital_subsidy": [(CLEAN | {"value": 0.7}, LESS), (DIRTY | {"value": -0.7}, LESS)],
            "feed_in": [(CLEAN | {"value": 30}, LESS)],
            "fuel_tax": [({"value": 1.0}, LESS)],
            "ban": [(DIRTY, LESS)],
            "phase_out": [(DIRTY | {"year": 2040}, LESS)],
            "capacity_cap": [(DIRTY | {"value": 10}, LESS), (CLEAN | {"value": 0}, MORE)],
            "capacity_target": [(CLEAN | {"value": 15, "year": 2040}, LESS)],
            "kick_start": [(CLEAN | {"value": 0.25, "year": 2045}, LESS)],
            "max_share": [(DIRTY | {"value": 0.5}, LESS)],
            "min_share": [(CLEAN | {"value": 0.4}, LESS)],
            "generation_target": [(CLEAN | {"value": 0.5, "year": 2045}, LESS)],
            "added_demand": [({"value": 20}, MORE)],
            "emission_cap": [({"value": 40, "from": 2035}, LESS)],
            "emission_budget": [({"value": 1000, "until": 2050}, LESS)],
        },
    ),
    "markets": (
        markets,
        {
            "carbon_price": [({"value": 20}, LESS)],
            "pollution_tax": [({"pollutant": "SO2", "value": 2000}, LESS)],
            "fuel_tax": [({"value": 0.3}, LESS), ({"value": -0.3}, MORE)],
            "vehicle_tax": [(DIRTY | {"value": 0.2}, LESS), (CLEAN | {"value": 0.2}, MORE)],
            "capital_subsidy": [(CLEAN | {"value": 0.2}, LESS), (DIRTY | {"value": 0.2}, MORE)],
            "subsidy": [(CLEAN | {"value": 0.2}, LESS), (DIRTY | {"value": 0.2}, MORE)],
            "feed_in": [(CLEAN | {"value": 5}, LESS), (DIRTY | {"value": 5}, MORE)],
            "price_shock": [({"value": 0.3}, LESS), ({"value": -0.3}, MORE)],
            "demonstration": [(CLEAN | {"value": 0.5}, LESS)],
        },
    ),
    "cars": (
        lambda engine, policies: showroom(policies),
        {
            "purchase_subsidy": [(BATTERY | {"value": 3000}, LESS), (PETROL | {"value": 3000}, MORE)],
            "purchase_tax": [(PETROL | {"value": 0.2}, LESS), (BATTERY | {"value": 0.2}, MORE)],
            "fuel_tax": [({"value": 0.5}, LESS), ({"value": -0.5}, MORE)],
            "carbon_price": [({"value": 100}, LESS)],
            "sales_mandate": [({"value": 0.6}, LESS)],
            "co2_limit": [({"value": 80}, LESS)],
            "phase_out": [(PETROL | {"year": 2035}, LESS), (BATTERY | {"year": 2035}, MORE)],
        },
    ),
    "heat": (
        lambda engine, policies: street(policies),
        {
            "purchase_subsidy": [(PUMP | {"value": 300}, LESS), (BOILER | {"value": 300}, MORE)],
            "purchase_tax": [(BOILER | {"value": 0.5}, LESS), (PUMP | {"value": 0.5}, MORE)],
            "fuel_tax": [({"value": 0.5}, LESS), (PUMP | {"value": 0.5}, MORE)],
            "carbon_price": [({"value": 100}, LESS)],
            "sales_mandate": [({"value": 0.6}, LESS)],
            "phase_out": [(BOILER | {"year": 2035}, LESS), (PUMP | {"year": 2035}, MORE)],
        },
    ),
    "wedges": (wedges, {"stabilise": [({"from": 2030}, LESS)], "emission_cap": [({"value": 900, "from": 2030}, LESS)]}),
}
# These take a market, and test_trade.py and test_support.py have them.
ELSEWHERE = ("link", *OF_ORDERS)
EVERY_KIND = [(name, kind) for name in engines() for kind in model_of(name).policy_kinds if kind not in ELSEWHERE]


def run(engine, *policies):
    return techladder.run(CASES[model_of(engine).name][0](engine, policies))


def dated(engine, kind, policy, delay):
    start = run(engine).study.settings.start_year
    return {"kind": kind, "from": start + delay} | policy


@pytest.mark.parametrize(("engine", "kind"), EVERY_KIND)
def test_a_policy_moves_emissions_the_right_way(engine, kind):
    without = run(engine).data.emissions.sum().item()
    for policy, direction in CASES[model_of(engine).name][1][kind]:
        change = run(engine, dated(engine, kind, policy, 5)).data.emissions.sum().item() / without - 1
        assert direction * change > 0.005, policy


@pytest.mark.parametrize(("engine", "kind"), EVERY_KIND)
def test_a_policy_after_the_last_year_is_refused_or_says_that_it_does_nothing(engine, kind):
    policy = CASES[model_of(engine).name][1][kind][0][0]
    late = {"kind": kind, **policy, "from": 2200} | {key: 2210 for key in ("year", "until") if key in policy}
    try:
        said = " ".join(run(engine, late).notices)
    except techladder.InputError as error:
        said = str(error)
    assert any(words in said for words in ("has no effect", "within"))


@pytest.mark.parametrize("kind", [kind for kind in model_of("diffusion").policy_kinds if kind not in ELSEWHERE])
def test_a_policy_moves_emissions_the_right_way_where_plant_is_ordered(kind):
    def emitted(*policies):
        """Either kind of plant can keep the lights on alone, and clean plant is the dearer."""
        dirty = {"generation": 80, "variable_om": 5, "fuel_cost": 30, "capital_cost": 800, "emission_factor": 1}
        clean = {"generation": 20, "variable_om": 35, "capital_cost": 2200, "emission_factor": 0}
        shared = {"role": "flexible", "om_spread": 1}
        study = ordered({"dirty": dirty | shared, "clean": clean | shared}, policies=policies)
        return techladder.run(study).data.emissions.sum().item()

    for policy, direction in CASES["power"][1][kind]:
        assert direction * (emitted({"kind": kind, "from": 2025} | policy) / emitted() - 1) > 0.005, policy
