"""Appraisals, on cases whose split is known."""

import json
import re
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import techladder
from techladder.analysis.appraisal.shapley import Orders
from tests.builders import ROOT, command, small, uncertain, with_resource

COAL = {
    "fuel": "coal",
    "generation": 80,
    "capital_cost": 900,
    "variable_om": 20,
    "fuel_cost": 10,
    "emission_factor": 0.9,
}
CLEAN = {"generation": 10, "capital_cost": 1500, "variable_om": 35}
PLANTS = {"Coal": COAL, "East": CLEAN, "West": CLEAN, "Never": {}}
TAX = {"kind": "carbon_price", "value": 20, "from": 2021}
SCATTER = [uncertain("coal", "parameters.variable_om.Coal", "factor", "uniform", low=0.6, high=1.4)]


def feed_in(technology, value=15, **more):
    return {"kind": "feed_in", "technology": technology, "value": value, "from": 2021, **more}


def study_of(scenario, baseline=None, plants=PLANTS, others=None, **more):
    """A scenario is given in full, or as its policies."""
    both = {"base": baseline or [], "new": scenario} | (others or {})
    return small(plants, scenarios={k: {"policies": v} if isinstance(v, list) else v for k, v in both.items()}, **more)


def appraised(*args, **more):
    return techladder.appraise(study_of(*args, **more), "new", "base")


def emitted(study):
    return techladder.run(study).data.cumulative_emissions.isel(year=-1).sum(["technology", "region"]).to_series()


@given(st.integers(1, 5), st.integers(0, 10**6), st.floats(0, 0.5))
def test_the_split_is_the_mean_over_every_order_that_can_be_run(count, seed, failing):
    random, whole = np.random.default_rng(seed), 2**count - 1
    values = {m: random.normal(size=2) for m in range(whole + 1) if m in (0, whole) or random.random() >= failing}
    gains = []
    for order in permutations(range(count)):
        masks = [sum(2**part for part in order[:n]) for n in range(count + 1)]
        if all(mask in values for mask in masks):
            gains.append([values[masks[order.index(p) + 1]] - values[masks[order.index(p)]] for p in range(count)])
    split = Orders(count, 0).split(values)
    assert (split is None) == (not gains)
    if gains:
        np.testing.assert_allclose(split.values, np.mean(gains, axis=0), atol=1e-12)


def test_a_sampled_split_holds_the_airport_game_within_its_error():
    """Littlechild and Owen (1973): each length of runway is shared evenly among those who need it."""
    orders = Orders(14, 0)
    split = orders.split({mask: np.array([float(mask.bit_length())]) for mask in orders.subsets})
    missed = np.abs(split.values[:, 0] - np.cumsum(1 / np.arange(14, 0, -1)))
    assert not orders.exact and split.values.sum() == pytest.approx(14)
    assert (missed <= split.error[:, 0]).sum() >= 12 and split.error.max() < 1


def test_twins_get_equal_parts_and_an_idle_policy_none():
    study = study_of([feed_in("East"), feed_in("West"), {"kind": "ban", "technology": "Never"}, TAX])
    found, runs = techladder.appraise(study, "new", "base"), emitted(study)
    parts = found.parts[found.data.measure.values]
    np.testing.assert_allclose(parts.loc["Feed in: East"], parts.loc["Feed in: West"], rtol=1e-6, atol=1e-9)
    assert parts.cumulative_emissions["Feed in: East"] < -10 and (parts.loc["Ban"].abs() < 1e-9).all()
    assert found.change["cumulative_emissions"] == pytest.approx(runs["new"] - runs["base"])
    assert parts.sum().to_dict() == pytest.approx({name: found.change[name] for name in parts})


def test_two_parts_and_their_overlap_follow_from_four_runs():
    study = study_of([TAX, feed_in("East", 40)], others={"tax": [TAX], "paid": [feed_in("East", 40)]})
    found, runs = techladder.appraise(study, "new", "base").findings(), emitted(study)
    tax = next(part for part in found["parts"] if part["name"] == "Carbon price")
    assert [tax["alone"], tax["last"]] == pytest.approx([runs["tax"] - runs["base"], runs["new"] - runs["paid"]])
    assert tax["cumulative_emissions"] == pytest.approx((tax["alone"] + tax["last"]) / 2)
    assert found["interactions"][0]["effect"] == "overlap"
    assert found["interactions"][0]["interaction"] == pytest.approx(tax["last"] - tax["alone"])


def test_a_tax_that_changes_nothing_is_a_transfer_from_consumers():
    study = study_of([TAX], plants={"Coal": COAL})
    change = techladder.appraise(study, "new", "base", discount_rate=0.03).change
    raised = 20 * 80 * 0.9 / 1000 * (1 - 1.03**-30) / 0.03
    assert [change["public_purse"], change["consumer_cost"]] == pytest.approx([raised, raised])
    assert [change["resource_cost"], change["owner_earnings"]] == pytest.approx([0, 0], abs=1e-9)
    assert change["electricity_price"] == pytest.approx(18) and change["cost_per_tonne"] is None


@pytest.mark.parametrize("years", [10, 40])
def test_the_cost_of_a_tonne_is_the_gap_in_levelised_cost_whatever_the_horizon(years):
    """Coal needs no capital, and the clean plant lasts, so that only its repayment is left to count."""
    plants = {"Coal": COAL | {"capital_cost": 1e-9}, "East": CLEAN | {"lifetime": 200, "generation": 1e-3}}
    target = {"kind": "capacity_target", "technology": "East", "value": 5, "year": 2022}
    change = appraised([target], plants=plants, years=years, shared={"substitution_speed": 1e-6}).change
    gap = 1500 * 0.05 / (0.5 * 8.76) + 35 - 30
    assert change["cost_per_tonne"] == pytest.approx(gap / 0.9, rel=0.06)


def test_keys_levers_and_removed_policies_are_parts():
    lever = {"input": "policies.carbon_price", "change": "shift", "value": 10}
    scenario = {"adjust": [lever, lever], "set": {"parameters.variable_om.Coal": 25}}
    study = study_of([], [feed_in("East")], others={"steps": scenario})
    found, runs = techladder.appraise(study, "steps", "base"), emitted(study)
    parts = found.parts.cumulative_emissions
    assert parts["policies.carbon_price"] == pytest.approx(parts["policies.carbon_price #2"])
    assert parts["Feed in (removed)"] > 0 > parts["parameters.variable_om"]
    assert parts.sum() == pytest.approx(runs["steps"] - runs["base"])
    back = techladder.appraise(study, "base", "steps", by="kind").parts.cumulative_emissions
    assert len(back) == 3 and back.sum() == pytest.approx(-parts.sum())


def test_a_policy_that_replaces_one_of_the_baseline_is_worth_the_difference():
    higher = {"extends": "base", "policies": [TAX | {"value": 50}]}
    study = study_of(higher, [TAX, feed_in("East")])
    parts, runs = techladder.appraise(study, "new", "base").parts, emitted(study)
    assert parts.cumulative_emissions.to_dict() == pytest.approx({"Carbon price": runs["new"] - runs["base"]})


def test_a_mixture_that_cannot_run_is_said_and_left_out():
    exit_ = {"kind": "phase_out", "technology": "Coal", "from": 2025, "year": 2040}
    seed = {"kind": "kick_start", "technology": "Never", "value": 0.1, "year": 2023}
    study = study_of([exit_, seed], plants={"Coal": COAL, "Never": {}}, others={"seed": [seed]})
    found, runs = techladder.appraise(study, "new", "base"), emitted(study)
    expected = {"Kick start": runs["seed"] - runs["base"], "Phase out": runs["new"] - runs["seed"]}
    assert found.parts.cumulative_emissions.to_dict() == pytest.approx(expected)
    assert re.search(r"cannot be run \(Phase out\).*cannot meet demand", found.notices[-1])
    assert json.dumps(found.findings(), allow_nan=False)


@pytest.mark.parametrize("rate", [0, 0.2])
def test_a_policy_acts_abroad_only_if_plant_learns(rate):
    plants = {"Coal": COAL, "East": CLEAN | {"learning_rate": rate, "experience": 5}}
    study = study_of([feed_in("East", 30, region="A")], plants=plants, regions=("A", "B"))
    (row,) = techladder.appraise(study, "new", "base").findings()["abroad"]
    change = techladder.run(study).data.cumulative_emissions.isel(year=-1).sum("technology").diff("scenario")[0]
    assert [row["at_home"], row["abroad"]] == pytest.approx(change.values, abs=1e-9)
    assert row["abroad_by_learning"] == pytest.approx(row["abroad"]) and (row["abroad"] < -1) == (rate > 0)


def test_what_leaks_abroad_through_the_price_of_fuel_is_not_put_down_to_learning():
    tables = with_resource("stock", "fuel_cost", [(0, 0, 0, 1), (6000, 6000, 6000, 30)], scope="world")
    plants = {"Coal": COAL | {"resource": "it", "efficiency": 1}, "East": CLEAN}
    found = appraised([TAX | {"value": 100, "region": "A"}], plants=plants, regions=("A", "B"), tables=tables)
    (row,) = found.findings()["abroad"]
    assert row["at_home"] < -100 and row["abroad"] > 10 and row["abroad_by_learning"] == pytest.approx(0, abs=1e-9)


def test_the_largest_emitters_are_those_that_are_tried_alone(monkeypatch):
    monkeypatch.setattr("techladder.analysis.appraisal._MOST_REGIONS", 1)
    cleaner = [feed_in("East", 40, region=["A", "C"])]
    found = appraised([*cleaner, TAX], cleaner, regions=("A", "B", "C"))
    assert found.data.acting_region.values.tolist() == ["B"]


def test_a_discount_rate_of_zero_gives_plain_sums():
    change = techladder.appraise(study_of([TAX], plants={"Coal": COAL}), "new", "base", discount_rate=0).change
    assert change["public_purse"] == pytest.approx(30 * 20 * 80 * 0.9 / 1000)


def test_a_policy_for_all_regions_is_tried_in_each_alone():
    plants = {"Coal": COAL, "East": CLEAN | {"learning_rate": 0.2, "experience": 5}}
    lever = {"input": "policies.carbon_price", "change": "shift", "value": 10}
    everywhere = {"policies": [feed_in("East")], "adjust": [lever]}
    only_b = {"policies": [feed_in("East", region="B")], "adjust": [lever | {"input": "policies.carbon_price.B"}]}
    first, second = (appraised(each, plants=plants, regions=("A", "B")).data for each in (everywhere, only_b))
    assert first.abroad.sel(acting_region="B") == pytest.approx(second.abroad.item())


def test_ranges_are_those_of_paired_ensembles():
    study = study_of([TAX, feed_in("East")], uncertainty=SCATTER)
    found = techladder.appraise(study, "new", "base", members=16, seed=3)
    members = techladder.ensemble(study, 16, seed=3).data.member_world_cumulative_emissions.isel(headline_year=-1)
    changes = members.diff("scenario")[0].values
    ranges = found.findings()["ranges"]["cumulative_emissions"]
    assert [ranges["low"], ranges["high"]] == pytest.approx(np.quantile(changes, [0.1, 0.9]), rel=1e-4)
    assert ranges["chance_of_sign"] == 1
    np.testing.assert_allclose(found.data.member_split.sum("part"), changes, rtol=1e-4)


@pytest.mark.slow
def test_many_parts_are_sampled_and_still_sum(tmp_path, monkeypatch):
    monkeypatch.setattr("techladder.analysis.appraisal.shapley._SAMPLED_RUNS", 1)
    regions = [f"R{n}" for n in range(11)]
    study = study_of([TAX | {"region": r, "value": 5 + n} for n, r in enumerate(regions)], regions=regions, years=5)
    found = techladder.appraise(study, "new", "base", by="region")
    assert not found.findings()["exact"]
    np.testing.assert_allclose(found.parts.cumulative_emissions, found.parts["alone"], rtol=1e-6)
    found.save(tmp_path)
    assert "4 smaller parts" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["anderson-winne-2004", "stabilisation", "cars"])
@pytest.mark.slow
def test_every_model_can_be_appraised(name, tmp_path):
    study = techladder.load(name, overrides={"wedges.climate": False} if name == "stabilisation" else {})
    base, new = study.scenarios[:2]
    found = techladder.appraise(study, new, base, members=4 if study.prepared.uncertainty.inputs else 0)
    runs = techladder.run(study, [base, new]).data.emissions
    yearly = runs.sum([d for d in runs.dims if d not in ("scenario", "year")]).diff("scenario")[0]
    assert found.parts.cumulative_emissions.sum() == pytest.approx(np.trapezoid(yearly, yearly.year))
    assert ("resource_cost" in found.change) == (name == "cars")
    found.save(tmp_path, excel=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--scenario", "new", "--against", "new"], "nothing to appraise"),
        (["--scenario", "same", "--against", "new"], "have the same policies and inputs"),
        (["--scenario", "new", "--against", "bas"], '--against: unknown scenario "bas". Did you mean "base"?'),
        (["--scenario", "new", "--against", "base", "--discount-rate", 3.5], "such as 0.035"),
        (["--scenario", "new", "--against", "base", "-n", 8], "declares no uncertain input"),
        (["--scenario", "new", "--against", "base", "-n", -1], "-n -1"),
    ],
)
def test_bad_input_is_refused(arguments, message, tmp_path):
    folder = techladder.new_study(tmp_path / "s", study_of([TAX], others={"same": [TAX | {"source": "law"}]}))
    done = command("appraise", folder, *arguments, "--out", tmp_path / "out")
    assert done.exit_code == 2 and message in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.slow
def test_the_command_writes_a_result_that_opens_again(tmp_path):
    plants = {"Coal": COAL, "=<b>East": CLEAN, "West": CLEAN}
    study = study_of([TAX, feed_in("=<b>East"), feed_in("West", 5)], plants=plants, uncertainty=SCATTER)
    folder, out = techladder.new_study(tmp_path / "s", study), tmp_path / "out"
    arguments = ["appraise", folder, "--scenario", "new", "--against", "base", "-n", 4, "--out", out]
    assert "What does the work" in command(*arguments, "--charts", "svg").stdout
    printed = json.loads(command(*arguments, "--json", "--excel").stdout)
    total = sum(part["cumulative_emissions"] for part in printed["parts"])
    assert total == pytest.approx(printed["change"]["cumulative_emissions"])
    opened = techladder.open_result(out)
    assert opened.findings()["parts"] == printed["parts"] and opened.chart("waterfall").to_dict()
    sheets = pd.read_excel(out / "result.xlsx", None, engine="calamine")
    assert sheets["Parts"]["cumulative_emissions (Mt CO2)"].sum() == pytest.approx(total)
    assert "<b>East" not in (out / "report.html").read_text(encoding="utf-8")


def test_a_stored_appraisal_opens_and_is_found_again(tmp_path):
    stored = techladder.open_result(ROOT / "tests/samples/format-1/appraisal.nc")
    stored.save(tmp_path, excel=True)
    against, scenario = stored.data.scenario.values
    again = techladder.appraise(stored.study, scenario, against, members=4)
    xr.testing.assert_allclose(
        again.data.split.sel(measure=stored.data.measure).variable, stored.data.split.variable, rtol=1e-5, atol=1e-8
    )


def test_a_cap_raises_the_price_that_it_takes_on_what_is_left():
    study = study_of([{"kind": "emission_cap", "value": 50, "from": 2030}], years=12)
    found, run = techladder.appraise(study, "new", "base"), techladder.run(study, "new").data.squeeze()
    raised = run.carbon_price * run.emissions.sum("technology") / 1000
    assert found.change["public_purse"] == pytest.approx(raised.values @ 1.05 ** -np.arange(13.0))
    assert found.change["public_purse"] > 1
