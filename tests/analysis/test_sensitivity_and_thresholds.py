import json

import numpy as np
import pytest
from scipy.special import logit, ndtri

import techladder
from techladder.analysis.sensitivities import sobol_indices
from tests.builders import command, small, uncertain


def test_indices_of_the_ishigami_function():
    def ishigami(uniform):
        a, b, c = (2 * uniform.T - 1) * np.pi
        return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)

    found = sobol_indices(ishigami, ["a", "b", "c"], 4096, seed=0).sortby("input")
    for name, exact in (("first_order", [0.3139, 0.4424, 0]), ("total", [0.5576, 0.4424, 0.2437])):
        assert (abs(found[name] - exact) < np.minimum(found[f"{name}_error"], 0.02)).all()


def test_indices_of_a_cost_that_is_a_sum(tmp_path, open_page):
    rows = [
        uncertain(name, f"parameters.{key}", "shift", "normal", mean=0, sd=sd, unit=unit)
        for name, key, sd, unit in (
            ("fuel", "fuel_cost", 3, "USD/MWh"),
            ("upkeep", "variable_om.*", 2**0.5, "USD/MWh"),  # 1 over both regions
            ("unused", "om_spread", 0.01, "1"),
            ("linked", "cap_width", 0.01, "1"),
        )
    ]
    links = {"correlations": [["first", "second", "value"], ["unused", "linked", 0.5]]}
    study = small({"P": {"generation": 1, "fuel_cost": 50}}, regions="AB", years=2, uncertainty=rows, tables=links)
    done = command(
        "sensitivity", techladder.new_study(tmp_path / "s", study), "--outcome", "price", "--out", tmp_path, "--json"
    )
    indices = {row["input"]: row["total"] for row in json.loads(done.stdout)["indices"]}
    assert indices == pytest.approx({"fuel": 0.9, "upkeep": 0.1, "unused + linked": 0}, abs=0.03)
    assert open_page(tmp_path / "report.html").locator(".mark-rect path").count() == 6
    with pytest.raises(techladder.InputError, match="whatever the inputs"):
        techladder.sensitivity(study, "demand", samples=8)


PLANTS = {
    "Coal": {
        "fuel": "coal",
        "generation": 90,
        "fuel_cost": 20,
        "variable_om": 30,
        "emission_factor": 1,
        "om_spread": 0,
    },
    "Sun": {"fuel": "solar", "generation": 10, "variable_om": 80, "om_spread": 0.25},
}
FUEL = [uncertain("fuel", "parameters.fuel_cost.Coal", "shift", "normal", mean=0, sd=4, unit="USD/MWh")]
# The logistic takes solar from 10% to 60% in ten years at this carbon price.
NEEDED = 30 + 20 * ndtri(0.5 + (logit(0.6) - logit(0.1)) / 10 / (2 * 10 / 20))


def search(lever="carbon_price", target="share.solar>=60%", plants=PLANTS, **options):
    return techladder.threshold(small(plants, years=10, uncertainty=FUEL), lever, target, **options)


@pytest.mark.parametrize(
    ("lever", "target"), [("carbon_price", "share.solar>=0.6"), ("feed_in.Sun", "emissions <= 0.04 Gt CO2")]
)
def test_the_threshold_is_that_of_the_closed_form(lever, target):
    found = search(lever, target, between=(0, 100))
    assert 0 <= found.value - NEEDED < 0.03 and found.monotonic and "first reached" in found.answer


def test_a_stated_probability_adds_that_quantile_of_the_uncertainty():
    assert search(between=(0, 100), probability=0.9).value == pytest.approx(NEEDED + 4 * ndtri(0.9), abs=0.15)


def test_any_parameter_can_be_the_lever():
    assert search("parameters.fuel_cost.Coal", between=(20, 120)).value == pytest.approx(20 + NEEDED, abs=0.03)


def test_a_target_out_of_reach_or_already_met_is_said_in_words():
    far, met = search(target="share.solar>=99%"), search(target="share.solar>=0.01%")
    assert far.value is None and "out of reach" in far.answer and "nearest result is 94.28%" in far.answer
    assert met.value == 0 and "already met" in met.answer


def test_a_response_that_turns_is_reported():
    gas = {
        "fuel": "gas",
        "generation": 10,
        "fuel_cost": 62,
        "variable_om": 0,
        "emission_factor": 0.4,
        "fuel_spread": 0.1,
    }
    found = search(target="share.gas>=25%", plants=PLANTS | {"Gas": gas}, between=(0, 200))
    assert found.value is not None and not found.monotonic and "missed again" in found.answer
    held = search(target="share.gas>=25%", plants=PLANTS | {"Gas": gas}, between=(0, 0.95 * found.data.lost_at))
    assert not held.monotonic and "holds at each higher value tried" in held.answer


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"lever": "carbon_prize"}, '"carbon_price"?'),
        ({"lever": "capital_subsidy"}, "needs something to apply to"),
        ({"lever": "parameters.lifetime"}, "--between"),
        ({"lever": "capital_subsidy.solar", "between": (0, 30)}, "between"),
        ({"target": "emissions"}, "is not a target"),
        ({"target": "emisions<=3"}, '"emissions"?'),
        ({"target": "share.sollar>=3%"}, '"solar"?'),
        ({"target": "share>=3%"}, "share.coal"),
        ({"target": "share.solar>=60"}, "percent sign"),
        ({"year": 2050}, "simulates 2021-2030"),
        ({"region": "Z"}, "unknown region"),
        ({"probability": 80}, "such as 0.8"),
    ],
)
def test_a_faulty_question_is_refused(options, advice):
    with pytest.raises(techladder.InputError) as caught:
        search(**options)
    assert advice in str(caught.value)


@pytest.mark.slow
def test_the_command_on_world_finds_a_price_that_a_scenario_confirms(tmp_path, open_page):
    question = ["--target", "emissions<=1000", "--year", 2050, "--region", "China", "--from", 2027, "--by", 2040]
    done = command("threshold", "world", *question, "--out", tmp_path, "--json")
    price = json.loads(done.stdout)["value"]
    assert techladder.open_result(tmp_path).value == price
    assert open_page(tmp_path / "report.html").locator(".mark-line path").count() == 1

    def emitted(level):
        floor = {"kind": "carbon_price", "region": ["emerging", "developing", "United States", "Oceania"], "from": 2028}
        changes = {"scenarios.current-policies.policies": [floor | {"value": {2026: 0, 2040: level}}]}
        data = techladder.run(techladder.load("world", overrides=changes), "current-policies").data
        return data.emissions.sel(year=2050, region="China").sum()

    assert emitted(1.05 * price) < 1000 < emitted(0.95 * price)
