"""Ages, closing dates, additions and projects, as they are read."""

import numpy as np
import pytest
from scipy import stats

import techladder
from techladder.economics.survival import wear
from tests.builders import run_small, setup_of, small

HEADER = ["technology", "year", "value", "unit", "closes"]


def study_with(shared=None, **tables):
    rows = {name: [HEADER[: len(rows[0])], *rows] for name, rows in tables.items()}
    capacity = {"capacity": [HEADER[:4], ["P", 2020, 30, "GW"]]}
    shared = {"lifetime": 40, "retirement_shape": 4} | (shared or {})
    return small({"P": {"generation": 100}}, shared=shared, tables=capacity | rows)


def standing(study):
    system = setup_of(study).system
    return system.stock.standing(system.values, system.years)[:, 0, 0]


@pytest.mark.parametrize("shape", [1, 2.5, 6])
def test_wear_is_the_weibull_distribution_with_that_mean(shape):
    law, ages = stats.weibull_min(shape, scale=40 / stats.weibull_min(shape).mean()), np.arange(90)
    np.testing.assert_allclose(np.exp(-wear(age=ages, lifetime=40, shape=shape)), law.sf(ages), atol=1e-12)


def test_very_old_plant_retires_no_faster_than_plant_can_close():
    rates = np.diff(wear(age=np.arange(90), lifetime=40, shape=4, fastest=0.1))
    assert rates.max() == pytest.approx(0.1) == rates[-1]


def test_each_cohort_retires_by_its_own_age_or_on_its_date():
    law, passed = stats.weibull_min(4, scale=40 / stats.weibull_min(4).mean()), np.arange(31)
    found = standing(study_with(ages=[["P", 2015, 20, "GW", ""], ["P", 1970, 10_000, "MW", 2031]]))
    np.testing.assert_allclose(30 * found, 20 * law.sf(5 + passed) / law.sf(5) + 10 * (passed < 11))


def test_plant_of_unknown_age_retires_at_one_rate():
    np.testing.assert_allclose(standing(study_with()), np.exp(-np.arange(31) / 40))


def test_the_start_year_has_its_observed_additions_and_their_cost():
    data = techladder.run(study_with({"capital_cost": 1500}, additions=[["P", 2020, 4, "GW"]])).data.squeeze()
    assert (data.capacity_additions[0], data.investment[0]) == (4, 6)


@pytest.mark.parametrize("growth", [0, 0.02])
def test_a_fortieth_of_the_fleet_retires_each_year_and_is_rebuilt_beside_its_growth(growth):
    plant = {"generation": 20 * 0.5 * 8.76, "lifetime": 40}
    data = run_small({"P": plant}, growth=growth, steps_per_year=50).squeeze()
    fleet = 20 * (1 + growth) ** np.arange(31)
    worn = (fleet[1:] + fleet[:-1]) / 2 / 40
    np.testing.assert_allclose(data.retirements, [0, *worn], rtol=1e-3)
    np.testing.assert_allclose(data.capacity_additions[1:], worn + np.diff(fleet), rtol=1e-3)


@pytest.mark.parametrize(
    ("table", "row", "message"),
    [
        ("ages", ["P", 2000, 20, "GW"], "sum to 20 GW, but its capacity is 30 GW"),
        ("ages", ["P", 2021, 30, "GW"], "after the start year"),
        ("ages", ["P", 2000, 30, "GW", 2020], "does not stand in 2020"),
        ("additions", ["P", 2020, 31, "GW/yr"], "only 30 GW stands"),
        ("projects", ["P", 2020, 1, "GW"], "belongs under capacity"),
        ("projects", ["P", 2025, -1, "GW"], "cannot be negative"),
        ("projects", ["P", 2025, 1200, "GW"], "out of scale"),
        ("projects", ["Q", 2025, 1, "GW"], 'unknown technology "Q"'),
    ],
)
def test_a_row_that_contradicts_the_fleet_is_named(table, row, message):
    with pytest.raises(techladder.InputError, match=f"{table}.csv, line 2: .*{message}"):
        study_with(**{table: [row]})
