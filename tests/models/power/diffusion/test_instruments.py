"""Caps, budgets and generation targets, against plain carbon prices and premiums that are searched for here."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import techladder
from techladder.analysis.members import Runner
from techladder.errors import Place, Problems
from techladder.models.power.diffusion.instruments.paths import Shape
from techladder.models.power.diffusion.output import simulate
from techladder.study.levers import Lever
from tests.builders import setup_of, small

WIND_AND_SOLAR = {"kind": "generation_target", "fuel": ["wind", "solar"]}
CLEAN = {"kind": "generation_target", "technology": "clean"}
CAP = {"kind": "emission_cap", "region": ["China", "United States"], "value": {2027: 6100, 2040: 2000}}
BUDGET = {"kind": "emission_budget", "value": 125_000, "from": 2027, "until": 2040}
TARGET = WIND_AND_SOLAR | {"region": ["India", "China"], "value": 0.5, "from": 2027, "year": 2040}


def world(*policies):
    """Investors believe no announcement, so a plain price acts as one that a search finds."""
    changes = {"end_year": 2050, "parameters.credibility": 0, "scenarios": {"it": {"policies": list(policies)}}}
    return techladder.load("world", overrides=changes)


def pair(*policies, clean=20, **more):
    """Under the shares equation."""
    dirty = {"generation": 80, "variable_om": 5, "fuel_cost": 30, "capital_cost": 800, "emission_factor": 1}
    other = {"generation": clean, "variable_om": 10, "capital_cost": 2200, "emission_factor": 0}
    return small({"dirty": dirty, "clean": other}, policies=policies, shared={"om_spread": 1.5}, **more)


def results(study, **added):
    """With arrays `added` to its plain policies."""
    ready = study.prepared.scenarios[study.scenarios[-1]]
    setup = ready.varied()
    policies = setup.system.policies | {kind: setup.system.policies[kind] + more for kind, more in added.items()}
    data, notices = simulate(replace(setup, system=replace(setup.system, policies=policies)))
    return data, [notice for notice in notices if "is missed" in notice or "more than met" in notice]


def emitted(data):
    return data.emissions.sum(("technology", "region"))


def share(data, fuels=("wind", "solar")):
    return data.generation.where(data.fuel.isin(fuels)).sum("technology") / data.demand


@pytest.fixture(scope="module")
def plain():
    study = world()
    return study, results(study)[0]


def test_a_budget_takes_the_price_that_a_search_over_plain_carbon_prices_finds(plain):
    years = np.arange(2024, 2051)
    rising = 1.06 ** (years - 2027) * ((years >= 2027) & (years <= 2040))

    def excess(first):
        data = results(plain[0], carbon_price=first * rising[:, None, None])[0]
        return emitted(data).sel(year=slice(2027, 2040)).sum().item() - BUDGET["value"]

    first = brentq(excess, 0, 300, xtol=0.05)
    data, missed = results(world(BUDGET))
    assert not missed
    assert emitted(data).sel(year=slice(2027, 2040)).sum() == pytest.approx(BUDGET["value"], rel=0.004)
    added = (data.carbon_price - plain[1].carbon_price).values
    np.testing.assert_allclose(added, np.outer(first * rising, np.ones(added.shape[1])), rtol=0.06, atol=1e-9)


def test_a_budget_under_shares_counts_the_start_year_and_matches_a_plain_scenario():
    def total(*policies):
        return emitted(results(pair(*policies))[0]).sel(year=slice(2020, 2045)).sum().item()

    price = {"kind": "carbon_price", "from": 2021, "until": 2045, "growth": 0.05}
    first = brentq(lambda value: total(price | {"value": value}) - 1300, 0, 200, xtol=0.01)
    found = results(pair({"kind": "emission_budget", "value": 1300, "until": 2045}))[0].carbon_price[:, 0]
    assert found.sel(year=[2020, 2021, 2045, 2046]).values == pytest.approx([0, first, first * 1.05**24, 0], rel=0.02)


def test_a_cap_spans_regions_with_one_smooth_price_that_gives_the_same_as_a_plain_one(plain):
    data, missed = results(world(CAP))
    own = emitted(data.sel(region=CAP["region"], year=slice(2027, None)))
    used = own / np.interp(own.year, [2027, 2040], [6100, 2000])
    assert not missed and not data.limit_missed.any()
    assert 0.995 < used.max() < 1.005
    added = data.carbon_price - plain[1].carbon_price
    price = added.sel(region="China")
    np.testing.assert_allclose(added.sel(region="United States"), price, atol=1e-9)
    assert not added.drop_sel(region=CAP["region"]).any() and not price.sel(year=[2025, 2026, 2050]).any()
    assert (price >= 0).all() and np.abs(np.diff(np.log(price.sel(year=slice(2027, 2040)) + 20))).max() < 0.35
    again = results(plain[0], carbon_price=added.transpose("year", "region").values[:, None])[0]
    np.testing.assert_allclose(again.generation, data.generation, rtol=1e-6, atol=1e-6)


def test_a_target_is_met_region_by_region_by_a_premium_around_the_flat_credit_that_meets_it(plain):
    data, missed = results(world(TARGET))
    assert not missed
    assert share(data).sel(region="India", year=2040) == pytest.approx(0.5, rel=0.004)
    assert (share(data).sel(region=TARGET["region"], year=slice(2040, None)) > 0.498).all()
    paid = data.target_premium
    granted = results(plain[0], production_credit=np.pad(paid.values, ((0, 0), (0, 0), (0, 2))).swapaxes(1, 2))[0]
    np.testing.assert_allclose(granted.generation, data.generation, atol=1e-6)
    # The same premium from the state builds the same, but takes its cost off consumers' bills.
    assert not data.subsidy_cost.any() and not granted.levy_cost.any()
    assert granted.subsidy_cost.sum() == pytest.approx(data.levy_cost.sum().item(), rel=0.1)
    assert (data.consumer_cost - granted.consumer_cost).sum() == pytest.approx(data.levy_cost.sum().item(), rel=0.1)
    assert not paid.drop_sel(region="India").any()  # China gets there unaided
    assert not paid.where(~data.fuel.isin(["wind", "solar"]), 0).any() and not paid.sel(year=[2026, 2046]).any()

    def lack(value):
        cells = (data.year >= 2027) * data.fuel.isin(["wind", "solar"]) * (data.region == "India")
        credit = np.pad(value * cells.values, ((0, 0), (0, 2), (0, 0)))
        return share(results(plain[0], production_credit=credit)[0]).sel(region="India", year=2040).item() - 0.5

    path = paid.sel(region="India", technology="Utility solar", year=slice(2027, 2040))
    flat = brentq(lack, 0, 150, xtol=0.5)
    assert path.min() < flat < path.max() and path.mean() == pytest.approx(flat, rel=0.25)


def test_goals_that_bear_on_each_other_all_hold():
    data, missed = results(world(CAP, BUDGET, TARGET))
    assert not missed
    assert emitted(data.sel(region=CAP["region"], year=2040)) < 2900 * 1.01
    assert emitted(data).sel(year=slice(2027, 2040)).sum() == pytest.approx(BUDGET["value"], rel=0.01)
    assert share(data).sel(region="India", year=2040) > 0.5 * 0.99


def test_a_cap_out_of_reach_says_by_how_much_and_leaves_early_prices_moderate():
    data, [notice] = results(world({"kind": "emission_cap", "value": {2025: 13000, 2050: 0}}))
    assert f"({emitted(data).sel(year=2050).item():,.3g} against 0 in 2050)" in notice and "ceiling of 1,000" in notice
    price = data.carbon_price.sel(region="India")
    assert price.sel(year=2050) == 1000 and price.sel(year=2028) < 100 and (np.diff(price) > -1).all()
    assert data.limit_missed.sel(year=2050).all() and not data.limit_missed.sel(year=slice(2045)).any()


def test_a_target_of_all_demand_does_not_pay_the_ceiling_for_its_last_thousandth():
    data, missed = results(pair(CLEAN | {"value": 1, "year": 2045}))
    assert not missed and share(data.sel(technology=["clean"]), ["other"]).sel(year=2045) > 0.99
    assert data.target_premium.max() < 100


def test_the_ceiling_is_the_users_to_set():
    data, [notice] = results(pair({"kind": "emission_budget", "value": 0}, diffusion={"highest_carbon_price": 70}))
    assert (data.carbon_price[1:] == 70).all() and f"by {emitted(data).sum().item():,.0f} Mt CO2" in notice


def test_nothing_is_paid_where_nothing_helps():
    data, [notice] = results(pair(CLEAN | {"value": 0.5, "year": 2040}, clean=0))
    assert "2040-2050 (0.0% against 50.0%" in notice and "kick_start" in notice and not data.target_premium.any()


def test_a_later_target_replaces_an_earlier_one_in_its_own_regions():
    policies = CLEAN | {"value": 0.7, "year": 2045}, CLEAN | {"value": 0.5, "year": 2045, "region": "B"}
    data = results(pair(*policies, regions=("A", "B")))[0].sel(technology="clean", year=2045)
    assert (data.generation / data.demand).values == pytest.approx([0.7, 0.5], rel=0.004)


def test_a_target_above_all_of_demand_is_refused():
    with pytest.raises(techladder.InputError, match="cannot be above 100%, and this is 5000%"):
        setup_of(pair(CLEAN | {"value": 50, "year": 2040}))


@pytest.mark.parametrize(
    ("policy", "key"),
    [
        (CAP, "policies.emission_cap"),
        (BUDGET, "policies.emission_budget"),
        (TARGET, "policies.generation_target.India"),
    ],
)
def test_each_member_finds_its_own_prices_whatever_its_neighbours(policy, key):
    runner = Runner.of(world(policy), "it")
    numbers = {key: [1.0, 0.9, 1.1, 3.0, 0.3], "demand": [1.03, 1.0, 0.97, 1.0, 1.0]}
    found = {name: runner.ready.inputs.find(Lever(name, "factor", Place("")), Problems())[0] for name in numbers}
    levers = [(found[name], np.array(own)) for name, own in numbers.items()]
    together = runner.run(levers, slice(0, 5))
    assert not together.failures and not together.arrays["world_chance_limits_met"].all()
    for member in (0, 1, 4):
        setup = runner.ready.varied([(lever, own[member]) for lever, own in levers])
        raw = runner.engine.extract(simulate(setup)[0])
        alone = runner.engine.summarise(setup, {name: array[None] for name, array in raw.items()})
        for name in ("carbon_price", "target_premium", "emissions", "chance_limits_met"):
            np.testing.assert_allclose(1.0 * together.arrays[name][member], alone[name][0], rtol=1e-4, atol=1e-4)


def test_a_threshold_finds_the_target_that_brings_emissions_down():
    found = techladder.threshold(
        pair(CLEAN | {"value": 0.1, "year": 2045}), "generation_target", "emissions<=40", year=2045
    )
    assert found.value == pytest.approx(0.6, rel=0.01)  # 100 TWh, of which the rest emits a tonne for each MWh
    with pytest.raises(techladder.InputError, match="has no emission_cap"):
        techladder.threshold(pair(), "emission_cap", "emissions<=40", between=(0, 100))


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1, 2), min_size=1, max_size=25))
def test_a_path_meets_every_need_that_its_ceiling_allows(needs):
    ago = np.subtract.outer(np.arange(len(needs)), np.arange(len(needs)))
    shape, needed = Shape((ago >= 0) * 0.9 ** np.abs(ago), ago < 5), np.array([needs, needs[::-1]])
    levels = shape.least(needed)
    assert ((levels >= 0) & (levels <= 1)).all() and (shape.effects @ levels >= np.minimum(needed, 1) - 1e-4).all()


@pytest.mark.parametrize("rule", ["orders", "shares"])
def test_a_mandate_beyond_reach_does_not_make_power_free_at_the_states_cost(rule):
    mandate = WIND_AND_SOLAR | {"value": 1, "from": 2027, "year": 2035}
    changes = {"end_year": 2040, "diffusion.investment": rule, "scenarios": {"none": {}, "it": {"policies": [mandate]}}}
    data = techladder.run(techladder.load("world", overrides=changes)).data
    assert data.target_premium.max() == 300 and not data.subsidy_cost.any()
    bill = data.consumer_cost.sel(year=2040).sum("region")
    assert bill.sel(scenario="it") > 0.9 * bill.sel(scenario="none")  # cheap solar, and learning, may save a little
