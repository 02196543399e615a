"""The accounts, against closed forms and against the price that each engine works out for itself."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import techladder
from techladder.economics.finance import unpaid_share
from techladder.models.power.diffusion.solving import solve
from tests.builders import run_small, setup_of, small, world_with_every_policy

PLANTS = {
    "Coal": {"fuel": "coal", "generation": 80, "capital_cost": 2000, "fuel_cost": 20, "emission_factor": 0.9},
    "Wind": {"fuel": "wind", "generation": 20, "capital_cost": 1500, "fixed_om": 30, "variable_om": 40},
}
POLICIES = [
    {"kind": "carbon_price", "value": 40, "from": 2021},
    {"kind": "fuel_tax", "value": 0.25, "from": 2021},
    {"kind": "feed_in", "technology": "Wind", "value": 10, "from": 2021},
]


def annuity(rate, lifetime):
    return rate / (1 - (1 + rate) ** -lifetime)


@given(st.floats(0, 0.3), st.integers(1, 60), st.integers(0, 80))
def test_what_is_unpaid_is_the_present_value_of_the_payments_to_come(rate, lifetime, age):
    worth = (1 + rate) ** -np.arange(1.0, lifetime + 1)
    expected = worth[: max(lifetime - age, 0)].sum() / worth.sum()
    assert unpaid_share(rate=rate, lifetime=lifetime, age=age) == pytest.approx(expected, abs=1e-9)


def test_the_accounts_of_the_world_close_under_every_policy():
    """Consumers pay the kernel's own price. With the state's money, that covers all spending and repays capital."""
    study = world_with_every_policy(end_year=2050)
    setup = setup_of(study)
    setup.system.curves.clear()  # the results lack the mean cost of the sites in use
    data, plants, values = techladder.run(study).data.isel(scenario=0), solve(setup).plants, setup.system.values
    growth = values["lead_time"] * np.log1p(values["discount_rate"])
    charge = annuity(values["discount_rate"], values["lifetime"]) * np.expm1(growth) / growth
    capacity, new = plants("capacity")[0], plants("added")[0] - plants("emergency")[0]
    dams = setup.central.start.groups == "reservoir"
    new[1:, dams] = np.diff(capacity[:, dams], axis=0).clip(0)
    repaid = (capacity - new / 2) * plants("capital_cost")[0] * charge * (1 - plants("subsidised")[0])
    own = plants("invested")[0] * (1 - setup.system.policies["capital_subsidy"])
    paid = data.consumer_cost + data.subsidy_cost - data.carbon_revenue - data.fuel_tax_revenue
    # Owners keep what a fleet is paid beyond its whole cost.
    policies, count = setup.system.policies, data.sizes["technology"]
    fuel = np.pad(data.fuel_cost.values.swapaxes(1, 2), ((0, 0), (0, capacity.shape[1] - count), (0, 0)))
    running = values["variable_om"] + fuel * (1 + policies["fuel_tax"]) - policies["feed_in"]
    running += values["emission_factor"] * policies["carbon_price"]
    fixed = (capacity - new / 2) * values["fixed_om"] * plants("capital_cost")[0] / values["capital_cost"]
    kept = -np.minimum(repaid + fixed + 8.76 * running * plants("generation")[0], 0)
    earned = (repaid - own + kept).sum(axis=1) / 1000
    np.testing.assert_allclose(paid[1:], (data.resource_cost + earned)[1:], rtol=1e-5)
    assert min(data[name].sum() for name in ("carbon_revenue", "fuel_tax_revenue", "subsidy_cost")) > 1000


@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
def test_each_account_is_its_rate_times_its_base(engine):
    data = run_small(PLANTS, policies=POLICIES, engine=engine).isel(year=slice(1, None))
    coal, wind = (data.sel(technology=name) for name in PLANTS)
    spent = data.investment.sum("technology") + (70 * coal.generation + 40 * wind.generation + 30 * wind.capacity) / 1e3
    expected = {
        "carbon_revenue": 40 * 0.9 * coal.generation / 1000,
        "fuel_bill": 20 * coal.generation / 1000,
        "fuel_tax_revenue": 5 * coal.generation / 1000,
        "subsidy_cost": 10 * wind.generation / 1000,
        "resource_cost": spent,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(data[name], values, atol=1e-9, err_msg=name)
    if engine == "diffusion":
        repaid = annuity(0.05, 20) * (2000 * coal.capacity + 1500 * wind.capacity) / 1000
        np.testing.assert_allclose(data.owner_earnings + data.investment.sum("technology"), repaid, rtol=1e-7)


@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
def test_a_phase_out_strands_plant_and_age_does_not(engine):
    alone = run_small({"Coal": PLANTS["Coal"]}, engine=engine)
    assert alone.stranded_value.max() < 1e-6
    exit_ = [{"kind": "phase_out", "technology": "Coal", "from": 2021, "year": 2025}]
    data = run_small(PLANTS, policies=exit_, engine=engine)
    written_off = (data.stranded_value[1:] * np.diff(data.year)).sum()
    assert 0.3 < written_off / alone.plant_value[0] < 1
    assert data.stranded_value.sel(year=slice(2026, None)).max() < 1e-6


def test_a_cap_writes_off_what_is_still_owed_on_the_plant_that_it_closes():
    tables = {
        "capacity": [["technology", "region", "unit", "2020"], ["Coal", "A", "GW", 20]],
        "ages": [["technology", "year", "value", "unit"], ["Coal", 2015, 20, "GW"]],
    }
    cap = [{"kind": "capacity_cap", "technology": "Coal", "value": 0, "from": 2021}]
    data = techladder.run(small(PLANTS, policies=cap, tables=tables, years=3)).data.squeeze()
    owed = 20 * 2000 / 1000 * annuity(0.05, 20) / annuity(0.05, 14)
    assert data.stranded_value.values == pytest.approx([0, owed, 0, 0], rel=1e-3, abs=1e-3)
