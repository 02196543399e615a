"""Each policy moves the plan by its closed form, or the run says that it does not."""

import re

import numpy as np
import pytest

import techladder
from techladder.models.power.policies import ALL_KINDS
from tests.builders import with_resource
from tests.models.power.least_cost.planning import DIRTY_AND_CLEAN, GW, plan, said

FLOW = (1 - 1.05**-30) / np.log(1.05)  # 1 a year until 2050
BURNER = {"only": {"generation": 100, "variable_om": 0, "fuel_cost": 40, "emission_factor": 0.5}}
PLANTS = DIRTY_AND_CLEAN | {"dirty": DIRTY_AND_CLEAN["dirty"] | {"fuel_cost": 5}}
TARGET = {"kind": "capacity_target", "technology": "clean", "value": 10, "year": 2035}
BITING = {
    "carbon_price": {"value": 100},
    "capital_subsidy": {"technology": "dirty", "value": 0.5},
    "feed_in": {"technology": "clean", "value": 100},
    "fuel_tax": {"value": 1},
    "ban": {"technology": "dirty"},
    "phase_out": {"technology": "dirty"},
    "capacity_cap": {"technology": "dirty", "value": 5},
    "capacity_target": {"technology": "clean", "value": 10},
    "kick_start": {"technology": "clean", "value": 0.2},
    "max_share": {"technology": "dirty", "value": 0.3},
    "min_share": {"technology": "clean", "value": 0.3},
    "emission_cap": {"value": 10},
}


def lasting(kind, first, last):
    return {"kind": kind, "from": first, "until": last, **BITING[kind]} | (
        {"year": last} if ALL_KINDS[kind].dated else {}
    )


@pytest.mark.parametrize(
    ("policy", "cost"),
    [
        ({"kind": "fuel_tax", "value": 0.25}, 50),
        ({"kind": "feed_in", "technology": "only", "value": 15}, 25),
        ({"kind": "carbon_price", "value": 60}, 70),
    ],
)
def test_a_tax_or_payment_changes_the_cost_of_each_mwh(policy, cost):
    found = plan(BURNER, policies=[policy])
    assert found.total_cost.item() == pytest.approx(cost / 10 * FLOW)
    assert found.lcoe.values == pytest.approx(cost) and not found.attrs["notices"]


@pytest.mark.parametrize(("years", "paid"), [({}, 0.7), ({"from": 2023, "until": 2024}, 1 - 0.3 * 2 / 10)])
def test_a_capital_subsidy_pays_its_part_for_its_years(years, paid):
    only = {"only": {"generation": 100, "variable_om": 0, "capital_cost": 1000}}
    subsidy = {"kind": "capital_subsidy", "technology": "only", "value": 0.3} | years
    found = plan(only, years=10, options={"step": 10, "salvage": False}, policies=[subsidy])
    assert found.total_cost.item() == pytest.approx(paid * GW / 20 * 10 * 1.05**-5)


@pytest.mark.parametrize("years", [(2031, 2034), (2033, 2037), (2020, 2020), (2060, 2070)])
@pytest.mark.parametrize("kind", BITING)
def test_a_policy_off_the_periods_acts_in_proportion_or_is_named(kind, years):
    found = plan(PLANTS, policies=[lasting(kind, *years)])
    if kind == "capital_subsidy" and 2020 < years[0] < 2050:
        assert found.total_cost < plan(PLANTS).total_cost
    else:
        assert kind in found.attrs["notices"]


@pytest.mark.parametrize("kind", BITING)
def test_in_periods_of_a_year_a_policy_acts_and_needs_no_notice(kind):
    found, without = (plan(PLANTS, options={"step": 1}, policies=p) for p in ([lasting(kind, 2031, 2034)], []))
    assert abs(found.total_cost - without.total_cost) > 0.01 and not found.attrs["notices"]


def test_a_cap_that_the_plan_passes_between_periods_is_named_with_the_excess():
    cap = {"kind": "emission_cap", "value": 10, "from": 2033}
    found = plan(PLANTS, policies=[cap])
    excess = 0.4 * (found.emissions.sum("technology").sel(year=2030).item() - 10)
    assert f"missed in 2033-2034, by up to {excess:.3g} Mt" in found.attrs["notices"]
    assert not said(PLANTS, policies=[cap | {"from": 2035}])


def test_a_fuel_limit_that_dips_between_periods_is_named():
    tables = with_resource("flow", "fuel_cost", [(0, 0, 0, 1), (900, 900, 900, 1)])
    tables["fuel_prices"] = [["resource", "unit", "2020", "2050"], ["it", "USD/MWh", 1.0, 1.0]]
    years = ["2020", "2031", "2032", "2033", "2050"]
    tables["fuel_limits"] = [["resource", "unit", *years], ["it", "TWh/yr", 300.0, 300.0, 50.0, 300.0, 300.0]]
    burner = {"burner": {"generation": 100, "resource": "it", "efficiency": 0.5}}
    assert "limit on it is missed in 2032, by up to 150 TWh/yr" in said(burner, tables=tables)


@pytest.mark.parametrize(
    ("limit", "parameters", "reached"),
    [
        ({"kind": "capacity_cap", "technology": "clean", "value": 4}, {}, 4),
        ({"kind": "ban", "technology": "clean"}, {}, 0),
        ({"kind": "carbon_price", "value": 0}, {"max_additions": 0.2}, 0.2 * 20 * (1 - np.exp(-15 / 20))),
    ],
)
def test_a_limit_wins_over_a_target_which_is_met_as_far_as_it_can_be(limit, parameters, reached):
    found = plan(PLANTS | {"clean": PLANTS["clean"] | parameters}, policies=[TARGET, limit])
    assert found.capacity.sel(technology="clean", year=2035).item() == pytest.approx(reached, abs=1e-6)
    missed = f"capacity_target of clean in A is missed in 2035, by up to {10 - reached:.3g} GW. "
    cause = "max_additions" if parameters else limit["kind"]
    assert re.search(f"{missed}As for clean, (its|a) {cause}", found.attrs["notices"])


def test_a_target_is_not_blamed_for_a_cap_that_cannot_be_kept():
    policies = [TARGET, {"kind": "ban", "technology": "clean"}, {"kind": "emission_cap", "value": 30, "from": 2040}]
    with pytest.raises(techladder.InfeasibleError, match=r"emission_cap .* in 2040 by 70 Mt"):
        plan(PLANTS, policies=policies)


def test_a_target_is_kept_until_its_last_year_and_no_longer():
    found = plan(PLANTS, policies=[TARGET | {"year": 2030, "until": 2037}])
    kept = found.capacity.sel(technology="clean", year=[2030, 2035, 2040])
    assert kept.values == pytest.approx([10, 10, 10 * np.exp(-5 / 20)])


def test_a_phase_out_follows_a_straight_line_from_its_first_year():
    policy = {"kind": "phase_out", "technology": "dirty", "from": 2026, "year": 2035}
    lasts = PLANTS | {"dirty": PLANTS["dirty"] | {"lifetime": 80}}
    found = plan(lasts, policies=[policy], options={"periods": [2025, 2027, 2035]}).capacity.sel(technology="dirty")
    assert (found.sel(year=[2027, 2035]) / found.sel(year=2025)).values == pytest.approx([0.8, 0])


@pytest.mark.parametrize(("kind", "name"), [("max_share", "dirty"), ("min_share", "clean"), ("kick_start", "clean")])
def test_a_share_binds_at_its_value(kind, name):
    capacity = plan(PLANTS, policies=[lasting(kind, 2031, 2035)]).capacity.sel(year=2035)
    assert (capacity.sel(technology=name) / capacity.sum()).item() == pytest.approx(BITING[kind]["value"])
