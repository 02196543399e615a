"""The choice of periods changes no result that has a closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import with_resource
from tests.models.power.least_cost.planning import DIRTY_AND_CLEAN, GW, plan, said

UNEVEN = {"periods": [2022, 2025, 2035, 2036]}
ONE = {"generation": 100, "capital_cost": 1000}


@settings(max_examples=12)
@given(st.lists(st.integers(2021, 2049), min_size=1, max_size=6), st.booleans(), st.sampled_from([2, 12.5, 25]))
def test_a_constant_fleet_is_renewed_at_one_pace_and_within_a_limit_just_above_it(periods, vintage, life):
    pace = GW / life
    only = ONE | {"lifetime": life, "max_additions": 1.001 * pace}
    found = plan({"only": only}, options={"periods": periods, "vintage": vintage})
    assert found.capacity_additions.values == pytest.approx(pace)
    assert found.investment.values == pytest.approx(pace)


def test_plant_that_may_outlast_its_lifetime_is_renewed_by_its_mean_life():
    survival = [["until", "value", "unit"], [1.0, 1.0, "1"], [1.5, 0.5, "1"]]
    found = plan({"only": ONE}, options=UNEVEN | {"vintage": True}, tables={"survival": survival})
    assert found.capacity_additions.values == pytest.approx(GW / 25)


def test_new_plant_lasts_its_lifetime_on_average_however_slowly_old_plant_may_close():
    only = ONE | {"lifetime": 8, "retirement_shape": 4}
    found = plan({"only": only}, options={"step": 1}, shared={"fastest_closure": 0.1})
    assert found.capacity_additions.values[-8:].mean() == pytest.approx(GW / 8, rel=0.05)


def test_experience_grows_by_what_is_built_here_and_elsewhere():
    only = ONE | {"learning_rate": 0.2, "experience": 50, "outside_additions": 3, "outside_growth": 0}
    found = plan({"only": only}, options=UNEVEN)
    experience = 50 + (GW / 20 + 3) * (found.year.values - 2020)
    assert found.experience.values.ravel() == pytest.approx(experience)
    assert found.capital_cost.values.ravel() == pytest.approx(1000 * (experience / 50) ** np.log2(0.8))


def test_a_constant_cost_is_discounted_as_a_flow():
    found = plan({"only": {"generation": 100, "fixed_om": 43.8}}, options=UNEVEN)
    assert found.total_cost.item() == pytest.approx((5 + 1) * (1 - 1.05**-30) / np.log(1.05))


@pytest.mark.parametrize("options", [{"step": 1}, UNEVEN])
def test_seeds_grow_within_a_period(options):
    plants = {"old": {"generation": 100}, "new": {"variable_om": 0, "max_growth": 0.1, "seed_additions": 0.002}}
    found = plan(plants, options=options).capacity.sel(technology="new")
    assert found.values == pytest.approx(0.002 * 100 / 8.76 * (1.1 ** (found.year.values - 2020) - 1) / 0.1)


def test_dearer_sites_are_renewed_at_the_pace_of_their_plant():
    tables = with_resource("flow", "capital_cost", [(20, 20, 20, 1000), (500, 500, 500, 2000)], "USD/kW")
    tables["resources"] = [[*row, cell] for row, cell in zip(tables["resources"], ["shape", "steps"], strict=True)]
    plants = {"old": {"generation": 100, "variable_om": 500}, "new": {"capital_cost": 1000, "resource": "it"}}
    found = plan(plants, options=UNEVEN, tables=tables).investment.sel(technology="new")
    assert found.values[2:] == pytest.approx((0.2 * 1 + 0.8 * 2) * GW / 20)


@pytest.mark.parametrize("options", [{"step": 1}, {"step": 5}, UNEVEN])
@pytest.mark.parametrize("years", [range(2031, 2036), range(2041, 2044)])
def test_a_budget_is_the_sum_of_its_years_with_both_ends(options, years):
    budget = {"kind": "emission_budget", "value": 100, "from": years[0], "until": years[-1]}
    found = plan(DIRTY_AND_CLEAN, options=options, policies=[budget])
    assert np.interp(years, found.year, found.emissions.sum("technology")).sum() == pytest.approx(100)


def test_a_peak_of_demand_between_periods_is_named():
    demand = [["unit", "2020", "2031", "2032", "2033", "2050"], ["TWh/yr", 100.0, 100.0, 150.0, 100.0, 100.0]]
    notice = said({"only": ONE}, tables={"demand": demand})
    assert '"demand"' in notice and "in 2032." in notice


def test_a_stock_gives_what_it_holds_over_uneven_periods():
    tables = {
        "carriers": [["carrier", "level", "sector"], ["heat", "final", "heat"]],
        "flows": [["technology", "carrier", "flow", "value", "unit"], ["boiler", "heat", "output", "", ""]],
        "energy_demand": [["carrier", "unit", "2020", "2050"], ["heat", "TWh/yr", 10.0, 10.0]],
        "converter_output": [["technology", "unit", "2020"], ["boiler", "TWh/yr", 10.0]],
        "stocks": [["carrier", "initial", "most", "unit"], ["heat", 70.0, 70.0, "TWh"]],
    }
    found = plan({"only": ONE, "boiler": {"role": "converter"}}, options=UNEVEN, tables=tables)
    assert np.trapezoid(found.made.sel(process="boiler", carrier="heat"), found.year) == pytest.approx(300 - 70)
