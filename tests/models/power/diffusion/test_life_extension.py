"""Reactors run on, or restart, where that pays."""

import numpy as np
import pytest

from techladder.economics.investment import extension_share
from tests.models.power.diffusion.test_orders import ATOM, DATED, GAS, NO_PROJECTS, run

REFITTED = {"longest_life": 55, "design_life": 0, "extension_cost": 10}  # next to nothing, so all of it pays


def fleet(*ages, policies=(), gas=GAS, **changes):
    tables = {"capacity": [DATED, ["Atom", 2020, 10, "GW"]], "ages": [[*DATED, "closes"], *ages]} | NO_PROJECTS
    plants = {"Gas": gas, "Atom": ATOM | changes}
    data, _ = run(plants, tables=tables, shared={"retirement_shape": 4}, policies=list(policies))
    return data.sel(technology="Atom")


OLD = ["Atom", 1985, 10, "GW", ""]


def test_the_share_that_pays_is_that_of_evenly_spread_costs():
    costs = np.linspace(50, 150, 100_001)
    for surplus in (0, 60, 100, 140, 500):
        assert extension_share(surplus, 100.0, 0.5) == pytest.approx((costs <= surplus).mean(), abs=1e-4)


def test_plant_that_pays_runs_to_its_longest_life_and_no_further():
    capacity = fleet(OLD, **REFITTED).capacity
    np.testing.assert_allclose(capacity, 10 * (capacity.year < 1985 + 55), atol=1e-3)
    assert fleet(OLD).capacity.sel(year=2039) < 4


def test_plant_fails_as_ever_until_its_design_life():
    ample = GAS | {"capacity_factor": 0.1, "fixed_om": 0}  # so that no worn plant is kept for reliability
    early, plain = fleet(OLD, gas=ample, **REFITTED | {"design_life": 40}).capacity, fleet(OLD, gas=ample).capacity
    np.testing.assert_allclose(early.sel(year=slice(2020, 2025)), plain.sel(year=slice(2020, 2025)), rtol=1e-3)
    np.testing.assert_allclose(early.sel(year=slice(2025, 2039)), plain.sel(year=2025), rtol=1e-3)


def test_the_work_is_paid_for_and_is_not_new_building():
    extended, plain = fleet(OLD, **REFITTED).sel(year=2021), fleet(OLD).sel(year=2021)
    assert extended.capacity_additions.item() == pytest.approx(plain.capacity_additions.item(), abs=1e-6)
    more = (extended.capacity - plain.capacity).item() * 10 / 1000  # GW times USD/kW, in billions
    assert more > 0 and (extended.investment - plain.investment).item() == pytest.approx(more, rel=1e-3)


def test_a_closing_date_and_a_phase_out_hold_however_well_it_pays():
    capacity = fleet(["Atom", 1990, 2, "GW", 2026], ["Atom", 1990, 8, "GW", ""], **REFITTED).capacity
    np.testing.assert_allclose(capacity.sel(year=slice(2020, 2040)), [10] * 6 + [8] * 15, atol=1e-3)
    leaving = {"kind": "phase_out", "technology": "Atom", "from": 2022, "year": 2035}
    assert fleet(OLD, policies=[leaving], idle_capacity=5, **REFITTED).capacity.sel(year=slice(2035, None)).max() < 1e-6


def test_dearer_work_keeps_less_and_a_carbon_price_keeps_more():
    def kept(cost, *policies):
        found = fleet(OLD, policies=policies, gas=GAS | {"emission_factor": 0.4}, **REFITTED | {"extension_cost": cost})
        return found.capacity.sel(year=2038).item()

    assert kept(10) > kept(1500) + 1 > kept(5000)
    assert kept(5000, {"kind": "carbon_price", "value": 200, "from": 2021}) > kept(5000) + 1


def test_idle_plant_restarts_at_its_rate_unless_it_is_banned():
    young = ["Atom", 2015, 10, "GW", ""]
    capacity = fleet(young, idle_capacity=2, restart_rate=0.1, **REFITTED).capacity.sel(year=slice(2020, 2030))
    np.testing.assert_allclose(capacity, 12 - 2 * 0.9 ** np.arange(11), atol=5e-3)
    banned = fleet(young, idle_capacity=2, policies=[{"kind": "ban", "technology": "Atom"}], **REFITTED)
    assert banned.capacity.max() == pytest.approx(10)
