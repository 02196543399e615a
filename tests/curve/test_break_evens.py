import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import techladder
from techladder import curve
from tests.builders import command

SOLAR = {"cost": 8.9, "cumulative": 0.28, "progress_ratio": 0.7}
WIND = {"rival_cost": 1.45, "rival_cumulative": 2, "rival_progress_ratio": 0.9}


def test_three_doublings_by_hand():
    [case] = curve.breakeven(cost=100, cumulative=1, learning_rate=0.2, target=51.2, growth=0.5).cases
    assert case["break_even_cumulative"] == pytest.approx(8)
    assert 1.5 ** case["years_needed"] == pytest.approx(8)


@given(st.sampled_from([0.5, 0.7, 0.83, 0.9]), st.floats(0.5, 0.95), st.floats(0, 0.3))
def test_investment_is_the_area_under_the_curve(ratio, target, floor):
    from math import log2

    [case] = curve.breakeven(cost=1, cumulative=3, progress_ratio=ratio, target=target, floor=floor).cases
    end = case["break_even_cumulative"]
    area = quad(lambda x: floor + (1 - floor) * ratio ** log2(x / 3), 3, end, limit=200)[0]
    assert (case["gross_investment"], case["break_even_cost"]) == pytest.approx((area, target))
    assert case["learning_investment"] == pytest.approx(area - target * (end - 3), rel=1e-5)


def test_solar_meets_wind_where_the_closed_form_says():
    [case] = curve.breakeven(**SOLAR, **WIND).cases
    found = [
        case[key] for key in ("break_even_cumulative", "break_even_cost", "gross_investment", "learning_investment")
    ]
    assert found == pytest.approx([18.3, 1.036, 33.9, 12.2], rel=2e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"target": 1, "floor": 2}, "below the floor"),
        ({"target": 9}, "already"),
        ({"target": 1, "progress_ratio": 1.0}, "does not fall"),
        (WIND | {"progress_ratio": 0.95}, "never cross"),
    ],
)
def test_no_break_even_is_said_in_words(options, words):
    flags = [part for key, value in (SOLAR | options).items() for part in (f"--{key.replace('_', '-')}", value)]
    assert words in command("curve", "breakeven", *flags).stdout
    assert words in json.loads(command("curve", "breakeven", *flags, "--json").stdout)["answer"]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"progress_ratio": 80, "target": 1}, "0.8 for 80%"),
        ({"learning_rate": 0.2, "target": 1}, "not both"),
        ({"cost": float("nan"), "target": 1}, "above 0"),
        ({"rival_cost": 1}, "a rival needs"),
        ({}, "give a --target"),
    ],
)
def test_bad_assumptions_are_refused(options, advice):
    with pytest.raises(techladder.InputError, match=advice):
        curve.breakeven(**SOLAR | options)


def test_the_printed_tables_are_reproduced_or_explained():
    table = techladder.reproduce("christiansson")
    assert {"Table 5", "Table 6", "Table 7", "Table 8", "Section 5"} == set(table.place)
    assert set(table.status) == {"reproduced", "close", "misprint"}
    assert (table.status == "reproduced").mean() > 0.8
    assert (table[table.status == "misprint"].note != "").all()


def test_classes_and_potentials_are_data():
    assert curve.prior("Big plants").progress_ratios == (0.8, 0.87, 0.9)
    assert curve.potentials().region.nunique() >= 11
