"""Targets for a share of generation, and the premium that they take."""

import pytest

from tests.models.power.least_cost.planning import plan
from tests.models.power.least_cost.test_hours import against_days, hourly

PLANTS = {
    "old": {"generation": 100, "variable_om": 30},
    "sun": {"fuel": "solar", "variable_om": 45},
    "air": {"fuel": "wind", "variable_om": 70},
}


def target(value, year=2030, **more):
    return {"kind": "generation_target", "value": value, "year": year} | (more or {"fuel": ["solar", "wind"]})


def test_fuels_count_together_and_the_premium_is_the_gap_in_cost():
    cap = {"kind": "capacity_cap", "technology": "sun", "value": 30 / 4.38, "from": 2040}
    data = plan(PLANTS, policies=[target(0.5), cap]).sel(year=[2025, 2030, 2040])
    assert data.generation.values.ravel() == pytest.approx([100, 0, 0, 50, 50, 0, 50, 30, 20])
    assert data.target_premium.values.ravel() == pytest.approx([0, 0, 0, 0, 15, 15, 0, 40, 40])


def test_overlapping_targets_add_their_premiums():
    data = plan(PLANTS, policies=[target(0.5), target(0.1, technology="air")]).sel(year=2030)
    assert data.target_premium.values == pytest.approx([0, 15, 40])


def test_a_target_that_is_met_anyway_takes_no_premium():
    assert not plan(PLANTS, policies=[target(0.5, technology="old")]).target_premium.any()


def test_a_target_gives_way_to_a_cap_and_says_by_how_much():
    cap = {"kind": "capacity_cap", "technology": "sun", "value": 30 / 4.38}
    said = plan(PLANTS, policies=[target(0.5, technology="sun"), cap]).notices
    assert "of A is missed in 2030-2050, by up to 20 points. As for sun, its capacity_cap holds it back" in said


def test_a_target_between_periods_says_when_it_is_missed():
    assert "is missed in 2027-2029" in plan(PLANTS, policies=[target(0.5, 2027)]).notices


def test_a_target_counts_what_the_grid_delivers():
    data = hourly([target(0.7, technology="sun")])
    assert data.generation.sel(technology="sun", year=2035) == pytest.approx(70)
    assert abs(against_days(data)[0]).max() < 0.01 and data.curtailment.sel(year=2035).sum() > 1
    assert data.target_premium.sel(technology="sun", year=2035) > 10
