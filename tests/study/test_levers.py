"""A scenario's `adjust`, against the same change made as a policy or a parameter, and files based on a study."""

import numpy as np
import pytest
import xarray as xr

import techladder
from techladder.errors import Place, Problems
from techladder.study.levers import Lever, side_by_side
from tests.builders import command, edit, small, uncertain

PLANTS = {
    "Dirty": {"generation": 90, "fuel": "coal", "emission_factor": 1, "fuel_cost": 1},
    "Clean": {"generation": 10, "capital_cost": 900, "variable_om": 33, "learning_rate": 0.1, "experience": 5},
}


def both(first, second, **more):
    data = techladder.run(small(PLANTS, scenarios={"base": {}, "a": first, "b": second}, **more)).data
    base, a, b = (data.generation.sel(scenario=name, drop=True) for name in ("base", "a", "b"))
    assert abs(a - base).max() > 1
    return a, b


@pytest.mark.parametrize("change", ["shift", "value"])
def test_a_path_is_the_policy_with_the_same_points(change):
    path = {2030: 80, 2035: 20, 2045: 50}
    adjust = {"input": "policies.carbon_price", "change": change, "value": path, "from": 2026}
    xr.testing.assert_allclose(
        *both({"adjust": [adjust]}, {"policies": [{"kind": "carbon_price", "value": {2025: 0} | path}]})
    )


def test_a_shift_with_a_unit_is_the_parameter_with_that_added():
    adjust = {"input": "parameters.learning_rate.Clean", "change": "shift", "value": 15, "unit": "%"}
    xr.testing.assert_allclose(*both({"adjust": [adjust]}, {"set": {"parameters.learning_rate.Clean": 0.25}}))


def test_an_adjustment_is_inherited_and_applies_to_later_policies():
    half = {"input": "policies.carbon_price", "change": "factor", "value": 0.5}
    scenarios = {
        "first": {"policies": [{"kind": "carbon_price", "value": 10}], "adjust": [half]},
        "second": {"extends": "first", "policies": [{"kind": "carbon_price", "value": 60}]},
    }
    prices = techladder.run(small(PLANTS, scenarios=scenarios)).data.carbon_price.sel(year=2030)
    assert prices.values.ravel().tolist() == [5, 30]


def test_a_drawn_value_does_not_undo_an_adjustment():
    key = "parameters.learning_rate.Clean"
    scenarios = {"faster": {"adjust": [{"input": key, "change": "shift", "value": 0.15}]}}
    drawn = small(
        PLANTS, scenarios=scenarios, uncertainty=[uncertain("L", key, "value", "uniform", low=0.05, high=0.15)]
    )
    result = techladder.ensemble(drawn, 4)
    plain = small(PLANTS, scenarios={"faster": {"set": {key: result.data.inputs.values[2, 0].item() + 0.15}}})
    expected = techladder.run(plain).data.emissions.sel(year=2040).sum().item()
    assert result.data.member_world_emissions.sel(member=2).values[0, 1] == pytest.approx(expected, rel=1e-5)
    assert techladder.run(result.member_study(2)).data.emissions.sel(year=2040).sum() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"input": "policies.carbon_prize"}, 'Did you mean "carbon_price"'),
        ({"value": -5}, "is -5 USD/t CO2, but must be at least 0"),
        ({"value": {2030: 5, 2040: -1}}, "must be at least 0"),
        ({"value": {2030: 5}, "change": "factor"}, "years with numbers are for"),
        ({"value": {2030: 5}, "by": 2035}, 'take no "by"'),
        ({"unit": "GW"}, "GW"),
        ({"form": 2030}, 'Did you mean "from"'),
        ({"change": "add"}, "'shift'"),
        ({"from": 2020}, "starts after the start year"),
    ],
)
def test_a_faulty_adjustment_is_named_with_its_line(entry, message):
    adjust = {"input": "policies.carbon_price", "change": "shift", "value": 5} | entry
    with pytest.raises(techladder.InputError) as refusal:
        small(PLANTS, scenarios={"only": {"adjust": [adjust]}})
    [problem] = refusal.value.problems
    assert message in problem.message and problem.place.line > 10


ADDED = """format_version: 1
based_on: {base}
set: {{end_year: 2030}}
scenarios:
  dear:
    extends: baseline
    adjust:
      - {{input: policies.carbon_price, change: shift, value: 100}}
"""


@pytest.fixture
def added(copy):
    path = copy.parent / "added.yaml"
    path.write_text(ADDED.format(base="study"))
    return path


def test_a_file_adds_to_its_base_and_its_result_needs_neither(added, copy, tmp_path):
    assert command("run", added, "--out", tmp_path / "out").exit_code == 0
    assert command("new", tmp_path / "whole", "--from", added).exit_code == 0
    added.unlink(), (copy / "study.yaml").unlink()
    first = techladder.open_result(tmp_path / "out").data
    assert first.carbon_price.sel(year=2030, scenario=["baseline", "dear"]).values.ravel().tolist() == [22, 122]
    assert first.year[-1] == 2030 and "policies.carbon_price" in (tmp_path / "out/report.html").read_text("utf-8")
    for again in ("out", "whole"):
        np.testing.assert_array_equal(techladder.run(tmp_path / again).data.generation, first.generation)


def test_a_file_may_be_based_on_such_a_file_or_on_a_result(added, tmp_path):
    techladder.run(added).save(tmp_path / "out")
    for base in ("added.yaml", "out"):
        (tmp_path / "more.yaml").write_text(f"based_on: {base}\nscenarios:\n  more: {{extends: dear}}\n")
        study = techladder.load(tmp_path / "more.yaml", overrides={"discount_rate": 0.07})
        assert study.scenarios[-2:] == ["dear", "more"] and study.folder is None
        assert (study.settings.end_year, study.settings.discount_rate) == (2030, 0.07)


def test_faults_point_into_the_file_that_has_them(added, copy):
    own, theirs = edit(added, "shift", "shfit"), edit(copy / "study.yaml", "kind: max_share", "kind: max_shar")
    assert {str(p.place) for p in techladder.check(added)} == {f"added.yaml, line {own}", f"study.yaml, line {theirs}"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("based_on: study", "based_on: added.yaml", 'line 2: "added.yaml" leads back'),
        ("based_on: study", "based_on: nowhere", "no such study"),
        ("based_on: study", "based_on: [a]", "the name of a built-in study"),
        ("  dear:", "  baseline:", 'line 5: its base has a scenario "baseline"'),
        ("set: {end_year: 2030}", "end_year: 2030", 'line 3: a file with based_on cannot hold "end_year"'),
        ("set: {end_year: 2030}", "set: 3", "keys and values"),
        ("    adjust:", "    tables: {demand: d.csv}\n    adjust:", 'the table "d.csv" is missing'),
        ("format_version: 1", "format_version: 2", "reads version 1"),
    ],
)
def test_a_faulty_base_is_refused(added, old, new, message):
    edit(added, old, new)
    [problem] = techladder.check(added)
    assert message in str(problem)


def test_levers_that_together_leave_the_range_are_held_with_a_notice():
    def said(*sizes):
        subsidy = {"input": "policies.capital_subsidy.P", "change": "shift"}
        scenarios = {"only": {"adjust": [subsidy | {"value": size} for size in sizes]}}
        return " ".join(small({"P": {"generation": 100}}, scenarios=scenarios).notices)

    assert "policies.capital_subsidy take it out of its range" in said(0.7, 0.7)
    assert said(0.7, 0.3) == ""


def test_levers_for_each_region_act_as_they_would_one_by_one():
    inputs = techladder.load("world").prepared.scenarios["net-zero"].inputs
    rng, levers = np.random.default_rng(0), []
    for key, change in (("parameters.favour.solar.*", "shift"),) * 2 + (("fuel_prices.gas.*", "factor"),):
        levers += [(each, rng.uniform(0.5, 2, 3)) for each in inputs.find(Lever(key, change, Place(key)), Problems())]
    assert len(levers) == 60 and len(side_by_side(levers)) == 3
    together, in_turn = inputs.vary(levers), inputs
    for lever in levers:
        in_turn = in_turn.vary([lever])
    for key in ("parameters.favour", "fuel_prices"):
        np.testing.assert_array_equal(together[key], in_turn[key])
        assert (together[key] != inputs[key]).any()
