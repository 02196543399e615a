"""What investors do with their market: directions that must hold in every region, and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import techladder
from scripts import policy_scores
from techladder.economics import investment
from tests.builders import ROOT
from tests.models.power.diffusion.test_orders import ATOM, COAL, DATED, GAS, NO_PROJECTS, WIND, run

SOLAR = ["Utility solar", "Rooftop solar"]


def world(scenarios, end=2040):
    return techladder.run(techladder.load("world", overrides={"scenarios": scenarios, "end_year": end})).data


def test_a_larger_subsidy_never_builds_less_in_any_region():
    subsidy = {"kind": "capital_subsidy", "fuel": "solar", "from": 2026}
    data = world({str(part): {"policies": [subsidy | {"value": part}]} for part in (0, 0.3, 0.6, 0.95)})
    solar = data.capacity.sel(technology=SOLAR).sum("technology")
    assert solar.diff("scenario").min() >= -1e-9
    assert data.capacity.sel(technology=SOLAR, year=2030).sum("region").diff("scenario").min() > 10


def test_a_longer_lead_time_never_builds_more_early_on_in_any_region():
    slow = ["Utility solar", "Onshore wind"]
    changes = {str(lead): {"set": {f"parameters.lead_time.{name}": lead for name in slow}} for lead in (2, 2.5, 5, 10)}
    built = world(changes, end=2035).capacity.sel(technology=slow, year=slice(2030))
    assert built.diff("scenario").max() <= 1e-9 and built.sum("region")[:, -1].diff("scenario").max() < -10


def test_a_late_project_does_not_count_towards_an_earlier_target():
    target = {"kind": "capacity_target", "technology": "Wind", "value": 8, "year": 2032}
    late = {"projects": [DATED, ["Wind", 2045, 30, "GW"]]}
    data, said = run({"Gas": GAS, "Wind": WIND | {"capital_cost": 6000}}, policies=[target], tables=late)
    assert data.capacity.sel(technology="Wind", year=2032) == pytest.approx(8, rel=0.02) and "missed" not in said


def test_a_study_scaled_by_a_thousand_gives_the_same_shares():
    def shares(scale):
        plants = {"Gas": GAS, "Coal": COAL, "Wind": WIND | {"learning_rate": 0.15, "experience": 5 * scale}}
        plants = {name: each | {"generation": each["generation"] * scale} for name, each in plants.items()}
        price = {"kind": "carbon_price", "value": {2022: 10, 2040: 200}}
        data = run(plants, growth=0.02, policies=[price], shared={"industry_seed": 0.002})[0]
        return np.c_[data.share, data.generation / data.demand, data.storage_capacity / data.demand]

    np.testing.assert_allclose(shares(1000), shares(1), atol=1e-7)
    np.testing.assert_allclose(shares(0.001), shares(1), atol=1e-7)


@pytest.mark.parametrize(
    "policy", [{"kind": "carbon_price", "value": 150}, {"kind": "phase_out", "technology": "Coal", "year": 2045}]
)
def test_an_announcement_acts_before_its_policy_as_far_as_it_is_believed(policy):
    def coal(credibility, **more):
        policies, shared = [policy | {"from": 2035, **more}], {"credibility": credibility}
        data = run({"Gas": GAS, "Coal": COAL}, growth=0.03, policies=policies, shared=shared)[0]
        return data.capacity_additions.sel(technology="Coal", year=slice(2034)).sum().item()

    assert coal(1, announced=2025) < coal(0.5, announced=2025) < 0.98 * coal(1)
    assert coal(0, announced=2025) == pytest.approx(coal(1))


def test_plant_that_does_not_cover_its_upkeep_closes_unless_it_is_needed():
    idle = GAS | {"generation": 1, "capacity_factor": 0.01, "fuel_cost": 900, "fixed_om": 200, "lifetime": 500}
    ban = [{"kind": "ban", "technology": ["Idle", "Gas"]}]
    spare = run({"Gas": GAS | {"lifetime": 500}, "Idle": idle}, policies=ban, years=10)[0]
    needed = run({"Gas": GAS | {"lifetime": 500}, "Idle": idle}, policies=ban, years=10, growth=0.09)[0]
    left = spare.capacity.sel(technology="Idle")
    assert left[5] / left[0] == pytest.approx(0.9**5, rel=0.05)
    assert needed.capacity.sel(technology="Idle")[-1] > 1.3 * left[-1]


def test_plant_that_closes_on_a_date_runs_for_half_of_that_year():
    ages = {"capacity": [DATED, ["Atom", 2020, 10, "GW"]], "ages": [[*DATED, "closes"], ["Atom", 1980, 10, "GW", 2026]]}
    data = run(
        {"Gas": GAS | {"generation": 300}, "Atom": ATOM}, tables=ages | NO_PROJECTS, shared={"retirement_shape": 4}
    )[0]
    assert data.generation.sel(technology="Atom", year=[2025, 2026, 2027]).values == pytest.approx([43.8, 21.9, 0])


def test_closed_forms_of_the_rule():
    assert investment.capacity_price(0.0, 50, 70, 0.2) == pytest.approx(70)
    assert investment.capacity_price(10 * np.log(3), 50, 70, 0.2) == pytest.approx(35)
    assert investment.build_multiple(np.array([0.4, 0.5, 1, 2, 1e9]), 1.0) == pytest.approx([0, 0, 1, 1.5, 2])
    assert investment.economic_closure(np.array([-5, 10, 50]), 40, 0.1) == pytest.approx([0.1, 0.075, 0])


@given(st.floats(0.01, 2.5), st.floats(1.6, 5))
def test_calibration_inverts_the_build_multiple(multiple, response):
    assert investment.build_multiple(investment.ratio_for(multiple, response), response) == pytest.approx(multiple)


def test_net_zero_is_mostly_wind_and_solar_without_a_dash_for_gas(world):
    made = world.data.generation.sel(scenario="net-zero").sum("region")
    late, fuels = made.sel(year=2050), made.groupby("fuel").sum()
    assert late.where(late.fuel.isin(["wind", "solar"])).sum() >= 0.7 * late.sum()
    assert late.sel(technology=["Coal with CCS", "Gas with CCS"]).sum() < 2500
    assert fuels.sel(fuel="gas", year=2035) < 7700


def test_battery_building_holds_up_under_current_policies(world):
    built = world.data.storage_additions.sel(scenario="current-policies", storage="Battery").sum("region")
    assert built.sel(year=slice(2026, 2035)).min() >= 0.9 * built.sel(year=2025)


def test_the_response_to_policy_is_near_other_models():
    found = policy_scores.figures()
    assert found["credit_share"] >= 12 and 1900 < found["price_output"] < 7200


@pytest.mark.parametrize("key", ["favour", "lasting_favour", "pace_odds"])
def test_a_retired_key_acts_in_its_old_direction(key):
    (less, _), (more, said) = (run({"Gas": GAS, "Wind": WIND | {key: value}}) for value in (-1, 1))
    assert more.capacity.sel(technology="Wind", year=2030) > 1.05 * less.capacity.sel(technology="Wind", year=2030)
    assert f"support, in USD/MWh, replaces {key}" in said


@pytest.fixture(scope="module")
def stored():
    return techladder.open_result(ROOT / "tests/samples/format-1/calibrated.nc")


def test_a_stored_result_says_that_the_model_has_changed_and_is_calibrated_again(stored, tmp_path):
    for source in (stored.study, ROOT / "tests/samples/format-1/calibrated.nc"):
        again = techladder.run(source)
        said = " ".join(again.notices)
        assert "The model has changed" in said and "has been made again from the history" in said
    assert set(stored.data) <= set(again.data) and "wholesale_price" not in stored.data
    np.testing.assert_allclose(again.data.generation[:, 0], stored.data.generation[:, 0])
    again.save(tmp_path)
    assert "has changed" not in " ".join(techladder.run(tmp_path).notices)


def test_a_change_to_a_stored_study_is_not_calibrated_away(stored):
    def solar(**changes):
        data = techladder.run(techladder.load(stored.study, overrides=changes), "current-trends").data
        return data.capacity.sel(technology="Solar", year=2030).item()

    assert (
        solar(**{"parameters.capital_cost.Solar": 3000})
        < 0.95 * solar()
        < solar()
        < solar(**{"parameters.favour.Solar": 2})
    )


def test_a_dam_closes_on_its_date():
    dam = {"role": "reservoir", "generation": 20, "capital_cost": 90_000, "variable_om": 0}
    ages = {"capacity": [DATED, ["Dam", 2020, 5, "GW"]], "ages": [[*DATED, "closes"], ["Dam", 1980, 5, "GW", 2026]]}
    data = run({"Gas": GAS, "Dam": dam}, tables=ages | NO_PROJECTS)[0]
    assert data.capacity.sel(technology="Dam", year=[2025, 2040]).values == pytest.approx([5, 0], abs=1e-6)


def test_a_met_target_leaves_no_tail_of_orders():
    target = {"kind": "capacity_target", "technology": "Wind", "value": 15, "year": 2035}
    added = run({"Gas": GAS, "Wind": WIND | {"capital_cost": 9000}}, policies=[target])[0].capacity_additions
    assert added.sel(technology="Wind", year=2036) < 0.05 * added.sel(technology="Wind", year=2035)
