import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from techladder.economics.finance import annuity_factor, construction_factor, levelised_cost
from techladder.economics.integration import fit_into_room, shift_daily
from techladder.economics.learning import experience_curve, learning_exponent, learning_rate
from techladder.economics.supply import marginal_value, quantities_at


def test_annuity_matches_interest_tables():
    assert annuity_factor(rate=0.1, lifetime=20) == pytest.approx(0.11746, abs=5e-6)


@pytest.mark.parametrize("rate", [0, 1e-12, [0, 1e-12]])
def test_annuity_without_interest_is_one_over_life(rate):
    np.testing.assert_allclose(annuity_factor(rate=rate, lifetime=20), 0.05, rtol=1e-9)


@given(st.floats(0, 0.3), st.integers(1, 80))
def test_levelised_cost_is_discounted_cost_over_discounted_output(rate, life):
    weights = (1 + rate) ** -np.arange(1.0, life + 1)
    summed = (2000 + (30 + 20 * 4.38) * weights.sum()) / (4.38 * weights.sum())
    plant = {"capital_cost": 2000, "capacity_factor": 0.5, "fixed_cost": 30, "running_cost": 20}
    assert levelised_cost(rate=rate, lifetime=life, **plant) == pytest.approx(summed)


def test_interest_during_construction_is_the_mean_compounding():
    assert construction_factor(rate=0.08, lead_time=7) == pytest.approx(quad(lambda t: 1.08**t, 0, 7)[0] / 7)
    assert construction_factor(rate=0, lead_time=7) == 1


def test_each_doubling_takes_the_learning_rate_off_the_cost_above_the_floor():
    exponent = learning_exponent(learning_rate=0.2)
    assert exponent == pytest.approx(0.322, abs=1e-3)
    assert learning_rate(learning_exponent=exponent) == pytest.approx(0.2)
    curve = {"initial_experience": 5, "initial_cost": 1000, "learning_exponent": exponent}
    np.testing.assert_allclose(experience_curve(experience=[5, 10, 20], **curve), [1000, 800, 640])
    assert experience_curve(experience=10, floor_cost=500, **curve) == pytest.approx(900)


def test_supply_curves_lie_between_low_and_high():
    low, central, high = np.array([[0.0, 5], [0, 10], [0, 30]])
    found = quantities_at(position=[[-1], [0.5], [1]], low=low, central=central, high=high)
    np.testing.assert_allclose(found[:, 1], [5, 20, 30])
    assert marginal_value(use=5, quantities=central, values=np.array([2.0, 4])) == 3


@given(st.floats(0, 3), st.floats(1e-3, 1), st.floats(0.02, 1), st.floats(0, 1))
def test_more_wind_or_sun_delivers_more_but_never_more_than_is_there(available, more, room, storable):
    def delivered(output):
        usable, stored = shift_daily(output, 0.5, storable, 0.02, 0.87)
        return fit_into_room(usable, output - 0.13 * stored, room, 0.8, 0.38)[0]

    assert 0 <= delivered(available) <= available + 1e-12
    assert delivered(available + more) >= delivered(available) - 1e-12
