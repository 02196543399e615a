"""One year's market against closed forms and a linear programme, and what it conserves."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from scripts.hourly_reference import Grid, dispatch
from techladder.models.power.days.layout import DAYS, SLICE_WEIGHTS, SLICES, STEP_HOURS, STEPS, yearly_mean
from techladder.models.power.market.offers import yearly_rent, yearly_use
from techladder.models.power.market.outcome import energy_of, prices_of
from tests.models.power.market.grids import blocks, cleared, daily, link, nodes, with_fleets

NEAR = {"rel": 2e-3, "abs": 2e-3}


def test_two_fleets_and_a_step_in_load():
    """Half of the cheap fleet runs at night, at its median offer. By day all of it does, and half of the dear one."""
    node, bids = with_fleets(daily(5, 5, 5, 15, 15, 15), (10, 20, 0), (10, 80, 0))
    assert node.price[:STEPS, 0] == pytest.approx([20] * 3 + [80] * 3, rel=0.03)
    assert [yearly_use(node, bid).item() for bid in bids] == pytest.approx([0.75, 0.25], abs=2e-3)
    assert yearly_rent(node, bids[0]).item() == pytest.approx((80 - 20) / 2, rel=0.05)


def test_a_levy_turns_the_merit_order_round():
    node, bids = with_fleets(5, (10, 20, 200), (10, 80, 0))
    assert [yearly_use(node, bid).item() for bid in bids] == pytest.approx([0, 0.5], abs=2e-3)


@pytest.mark.parametrize("levy", [0, 100, 1000])
def test_a_lone_fleet_gains_no_rent_from_a_carbon_charge(levy):
    """It passes the charge on, and keeps what its better plants save in fuel."""
    law, uses = stats.fisk(1 / 0.25, scale=30), np.array([0.2, 0.3, 0.4, 0.5, 0.6, 0.7])
    expected = np.mean([integrate.quad(law.cdf, 0, price)[0] for price in law.ppf(uses)])
    node, [bid] = with_fleets(daily(*10 * uses), (10, 30, levy), spread=0.25)
    assert yearly_rent(node, bid).item() == pytest.approx(expected, rel=0.1 if levy == 0 else 0.5)


def test_beyond_all_plant_the_price_is_that_of_scarcity():
    node, _ = with_fleets(daily(5, 5, 5, 5, 5, 11), (10, 50, 0))
    assert node.price[STEPS - 1, 0] == pytest.approx(350, rel=1e-3)


@pytest.mark.parametrize(("power", "efficiency"), [(2, 1.0), (8, 0.8), (500, 0.8), (500, 0.1)])
def test_a_battery_between_two_prices(power, efficiency):
    """With a price of 1 USD/MWh for each GW, it charges c in each of three steps until 20 + c = e (100 - e c)."""
    unlimited = max((100 * efficiency - 20) / (1 + efficiency**2), 0)
    charge = min(unlimited, power / 3 / efficiency)  # it holds one step at full power
    node = cleared(nodes(daily(20, 20, 20, 100, 100, 100), battery=power, battery_efficiency=efficiency))
    low, high = 20 + charge, 100 - efficiency * charge
    assert node.price[:, 0] == pytest.approx(daily(low, low, low, high, high, high), **NEAR)
    assert prices_of(node).arbitrage.item() == pytest.approx(max(high - low / efficiency, 0) / STEPS, abs=0.02)
    assert energy_of(node).storage_losses.item() == pytest.approx((1 - efficiency) * charge / 2, **NEAR)


def test_a_battery_stores_surplus_and_the_rest_is_curtailed():
    node = cleared(nodes(daily(-10, -10, -10, 50, 50, 50), battery=8, battery_efficiency=0.8))
    energy = energy_of(node)
    assert not node.price[:3].any() and energy.battery_output.item() == pytest.approx(8 / STEPS, **NEAR)
    assert energy.variable_curtailed.item() == pytest.approx((30 - 8 / 0.8) / STEPS, **NEAR)


@pytest.mark.parametrize(("capacity", "flow"), [(1000, 40), (15, 15), (0, 0)])
def test_two_regions_with_a_free_link_and_a_full_one(capacity, flow):
    """20 + f = 3 (60 - f) where the link is free."""
    line = link(0, 1, capacity)
    node = cleared(nodes(20, 60, slopes=[1, 3]), [line])
    assert line.flow == pytest.approx(flow, **NEAR)
    assert node.price[0] == pytest.approx([20 + flow, 3 * (60 - flow)], **NEAR)


def test_a_link_has_a_capacity_for_each_direction():
    line = link(0, 1, forward=5, back=2)
    cleared(nodes(daily(10, 10, 10, 90, 90, 90), 50), [line])
    assert line.flow == pytest.approx(daily(5, 5, 5, -2, -2, -2))


@pytest.mark.parametrize(("load", "flow"), [(35, 0), (100, 20)])
def test_a_hurdle_holds_a_flow_until_prices_differ_by_as_much(load, flow):
    """2 (20 + f) = 100 - f."""
    line = link(0, 1, 1000, hurdle=1.0)
    cleared(nodes(20, load, lowest_water_offer=1e-3), [line])
    assert line.flow == pytest.approx(flow, abs=0.01)


def test_coupled_regions_curtail_alike():
    """The first's surplus is twice the second's load, and the third's is its own. Both have only wind."""
    node = cleared(nodes(-40, 20, -10), [link(0, 1, 1000), link(0, 2, 1000)])
    assert node.load[0] == pytest.approx([-24, 0, -6], abs=0.01)


def test_a_reservoir_releases_its_inflow_in_the_dearest_hours():
    node = cleared(nodes(daily(20, 20, 20, 200, 200, 200), turbines=50, inflow=10))
    assert yearly_mean(node.release).item() == pytest.approx(10, rel=0.01)
    assert node.release[:3].max() < 0.01 and node.price[3, 0] == pytest.approx(180, rel=0.01)


def test_seasonal_storage_gives_back_what_it_takes_less_its_losses():
    load = np.repeat([-20.0, 150.0], SLICES // 2)
    node = cleared(nodes(load, turbines=10, electrolysis=10, seasonal_efficiency=0.4))
    taken = 10 * SLICE_WEIGHTS[: SLICES // 2].sum()
    assert yearly_mean(node.charging).item() == pytest.approx(taken, rel=0.03)
    assert energy_of(node).seasonal_output.item() == pytest.approx(0.4 * taken, rel=0.03)


def random_market(seed, scale=1.0):
    """Three regions in a ring."""
    random = np.random.default_rng(seed)
    loads = random.uniform(10, 60, (3, DAYS, 1)) + random.uniform(-40, 40, (3, DAYS, STEPS))
    node = nodes(*loads.reshape(3, SLICES), slopes=list(random.uniform(0.5, 2, 3)), battery_efficiency=0.87)
    node.battery = random.uniform(0, 30, 3)
    sizes = random.uniform(0, 20, (3, 2)) * [[scale], [1], [1]]
    return node, [link(*ends, *size) for ends, size in zip([(0, 1), (0, 2), (1, 2)], sizes, strict=True)]


def running_cost(node):
    slopes = node.typical_offer * 5 / node.supply[-1]
    return yearly_mean(slopes * node.load.clip(0) ** 2 / 2).sum()


@given(st.integers(0, 10_000), st.integers(1, 3))
def test_energy_balances_in_every_slice_and_flows_stay_within_their_links(seed, rounds):
    node, links = random_market(seed)
    node.turbines, node.inflow = np.array([0, 10, 30.0]), np.array([0, 2, 10.0])
    cleared(node, links, rounds)
    flexible = node.price * node.supply[-1] / (5 * node.typical_offer)
    supplied = flexible + node.release + node.battery_output + node.imports + node.wind_shape + node.load.clip(max=0)
    np.testing.assert_allclose(supplied, node.demand_shape, atol=1e-3)
    np.testing.assert_allclose(node.imports.sum(axis=1), 0, atol=1e-9)
    assert all(-each.back <= each.flow.min() and each.flow.max() <= each.forward for each in links)
    days = node.battery_output.reshape(DAYS, STEPS, -1)
    np.testing.assert_allclose(days.clip(0).sum(axis=1), -0.87 * days.clip(max=0).sum(axis=1), atol=1e-9)
    assert (np.abs(days) <= node.battery + 1e-9).all() and (days.clip(0).sum(axis=1) <= node.battery + 1e-9).all()


@given(st.integers(0, 10_000), st.floats(1.1, 10))
def test_a_larger_link_never_raises_the_joint_running_cost(seed, scale):
    small, large = (running_cost(cleared(*random_market(seed, each), rounds=10)) for each in (1, scale))
    assert large <= small * (1 + 1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_it_costs_and_prices_what_a_linear_programme_does(seed):
    node, links = random_market(seed)
    cleared(node, links)
    load = node.demand_shape - node.wind_shape
    grids = [Grid(load[:, n], blocks(node, n), 1e4, node.battery[n], 0.87) for n in range(3)]
    ends = [(each.start, each.end, each.forward, each.back) for each in links]
    best = dispatch(grids, ends, cycle=STEPS, hours=STEP_HOURS, weights=SLICE_WEIGHTS)
    # The programme may also cycle twice in a day.
    assert best.cost <= running_cost(node) * 1.001 <= best.cost * 1.02
    assert yearly_mean(node.price) == pytest.approx(yearly_mean(best.price), rel=0.02)
