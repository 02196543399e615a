"""The shares equation: closed forms, Fig. 3 of Mercure (2012), and what holds by construction."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import expit, logit, ndtr

import techladder
from tests.builders import ANY_PLANT, RESIDUAL, SHARES, run_small, setup_of, world_with_every_policy


@pytest.mark.parametrize("steps", [1, 4])
@pytest.mark.parametrize("preference", ["own", "combined"])
def test_two_technologies_at_fixed_costs_follow_the_logistic(preference, steps):
    plants = {
        "New": {"generation": 2, "variable_om": 40, "lifetime": 25, "lead_time": 1, "om_spread": 0.3},
        "Old": {"generation": 98, "variable_om": 50, "lifetime": 40, "lead_time": 4},
    }
    data = run_small(plants, years=60, growth=0.02, steps_per_year=steps, diffusion={"preference": preference})
    new, old = (ndtr(10 / 12), ndtr(-10 / 10)) if preference == "own" else ndtr(np.array([10, -10]) / np.hypot(12, 10))
    rate = 10 / (1 * 40) * new - 10 / (4 * 25) * old
    np.testing.assert_allclose(data.share.sel(technology="New"), expit(logit(0.02) + rate * np.arange(61)), atol=1e-6)


def test_a_retrofit_multiplies_one_substitution_rate():
    plants = {
        "New": {"generation": 2, "variable_om": 10},
        "Old": {"generation": 98, "variable_om": 500, "om_spread": 0},
    }
    table = {"substitution": [["gainer", "loser", "value", "unit"], ["New", "Old", 0.5, "1"]]}
    share = run_small(plants, tables=table).share.sel(technology="New")
    np.testing.assert_allclose(share, expit(logit(0.02) + 0.5 * 10 / 20 * np.arange(31)), atol=1e-6)


COSTS = np.array([130.0, 110, 105, 100])


def figure_3(start, *limits):
    """Four technologies with the same spread and every substitution rate 1."""
    plants = {
        f"S{n}": {"generation": share, "variable_om": cost, "om_spread": 15 / cost}
        for n, (share, cost) in enumerate(zip(start, COSTS, strict=True), start=1)
    }
    policies = [{"kind": kind, "technology": name, "value": value} for kind, name, value in limits]
    settings = {"diffusion": {"preference": "own"}, "steps_per_year": 20, "shared": {"substitution_speed": 20}}
    return run_small(plants, years=80, policies=policies, **settings).share.values.T


UPPER = [("max_share", "S3", 0.2), ("max_share", "S4", 0.3)]


def test_figure_3a_all_three_rivals_grow_and_the_cheapest_wins():
    shares = figure_3([97, 1, 1, 1])
    net = ndtr((COSTS - COSTS[:, None]) / 15) - ndtr((COSTS[:, None] - COSTS) / 15)
    exact = solve_ivp(lambda t, s: s * (net @ s), (0, 80), shares[:, 0], t_eval=range(81), rtol=1e-10, atol=1e-12).y
    np.testing.assert_allclose(shares, exact, atol=2e-4)
    assert (np.diff(shares[0]) <= 0).all() and (shares[1:, 3] > 0.05).all() and shares[3, -1] > 0.999


def test_figure_3b_a_larger_rival_leads_for_a_time():
    shares = figure_3([69, 29, 1, 1])
    assert shares[1].max() > 0.6 and shares[1, -1] < 0.001 and shares[3, -1] > 0.999


def test_figure_3c_upper_limits_leave_the_rest_to_the_next_cheapest():
    shares = figure_3([97, 1, 1, 1], *UPPER)
    np.testing.assert_allclose(shares[:, -1], [0, 0.5, 0.2, 0.3], atol=0.02)
    assert shares[2].max() < 0.22 and shares[3].max() < 0.32


def test_figure_3d_a_lower_limit_keeps_the_dearest():
    shares = figure_3([97, 1, 1, 1], *UPPER, ("min_share", "S1", 0.4))
    np.testing.assert_allclose(shares[[0, 2, 3], -1], [0.4, 0.2, 0.3], atol=0.02)
    assert shares[0].min() > 0.38 and shares[1, -1] > 0.05 and abs(shares[1, -1] - shares[1, -10]) < 1e-3


PLANTS = st.fixed_dictionaries(ANY_PLANT | {"om_spread": st.floats(0, 0.5)})
STORES = {name: {"role": f"{name}_storage", "efficiency": 0.6, "capital_cost": 900} for name in ("daily", "seasonal")}


@given(
    st.lists(PLANTS, min_size=1, max_size=6),
    st.sampled_from(["fixed", "residual"]),
    st.floats(-0.06, 0.08),
    st.floats(0, 1000),
    st.sampled_from([1, 4]),
)
def test_shares_sum_to_one_and_generation_meets_demand(plants, dispatch, growth, tax, steps):
    data = run_small(
        {f"T{n}": plant for n, plant in enumerate(plants)} | STORES,
        growth=growth,
        shared=RESIDUAL,
        power={"dispatch": dispatch},
        steps_per_year=steps,
        policies=[{"kind": "carbon_price", "value": tax, "from": 2030}],
    )
    assert (data.share >= 0).all() and (data.share <= 1).all() and (data.generation >= 0).all()
    np.testing.assert_allclose(data.share.sum("technology"), 1, atol=1e-12)
    np.testing.assert_allclose(data.generation.sum("technology"), data.demand, rtol=1e-8)
    np.testing.assert_allclose(data.generation[0], [plant["generation"] for plant in plants], rtol=1e-6)
    assert (data.generation <= data.capacity * 8.76 * (1 + 1e-6)).all()


def test_the_order_of_rows_changes_nothing(tmp_path, either_world):
    folder, random = techladder.new_study(tmp_path / "shuffled", "world"), np.random.default_rng(0)
    for table in folder.glob("*.csv"):
        header, *rows = table.read_text().splitlines()
        table.write_text("\n".join([header, *random.permutation(rows)]))
    rule = {"diffusion.investment": setup_of(either_world.study).options.investment}
    data, world = techladder.run(techladder.load(folder, overrides=rule)).data, either_world.data
    assert list(data.region.values) != list(world.region.values)
    for name, expected in world.data_vars.items():
        np.testing.assert_allclose(data[name].reindex_like(expected), expected, rtol=1e-5, atol=1e-5, err_msg=name)


def fuel_shares(study):
    output = techladder.run(study).data.generation.sum("region").groupby("fuel").sum()
    return 100 * output / output.sum("fuel")


@pytest.mark.parametrize(
    "make",
    [
        lambda: world_with_every_policy(**SHARES),
        lambda: techladder.load("world", overrides=SHARES),
        lambda: techladder.load("mercure-2012"),
    ],
)
def test_doubling_the_steps_moves_no_fuel_by_half_a_point(make):
    study = make()
    finer = techladder.load(study, overrides={"steps_per_year": 2 * study.settings.steps_per_year})
    assert 0 < abs(fuel_shares(study) - fuel_shares(finer)).max() < 0.5
