"""The accounts, against closed forms and against the price that each engine works out for itself."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import techladder
from techladder.economics.finance import unpaid_share
from techladder.models.power.accounts import Activity, accounts
from techladder.models.power.diffusion.solving import solve
from techladder.models.power.link_costs import link_payments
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
    """With the state's money, the average cost of power covers all spending and repays capital."""
    study = world_with_every_policy(end_year=2050)
    setup = setup_of(study)
    setup.system.curves.clear()  # the results lack the mean cost of the sites in use
    data, plants, values = techladder.run(study).data.isel(scenario=0), solve(setup).plants, setup.system.values
    growth = values["lead_time"] * np.log1p(values["discount_rate"])
    charge = annuity(values["discount_rate"], values["lifetime"]) * np.expm1(growth) / growth
    capacity = plants("working")[0]
    repaid = capacity * plants("capital_cost")[0] * charge * (1 - plants("subsidised")[0])
    own = plants("invested")[0] * (1 - setup.system.policies["capital_subsidy"])
    paid = data.electricity_price * data.demand / 1000 + data.subsidy_cost - data.carbon_revenue - data.fuel_tax_revenue
    # Owners keep what a fleet is paid beyond its whole cost.
    policies, count = setup.system.policies, data.sizes["technology"]
    fuel = np.pad(data.fuel_cost.values.swapaxes(1, 2), ((0, 0), (0, capacity.shape[1] - count), (0, 0)))
    running = values["variable_om"] + fuel * (1 + policies["fuel_tax"]) - policies["feed_in"]
    running += values["emission_factor"] * policies["carbon_price"]
    fixed = capacity * values["fixed_om"] * plants("capital_cost")[0] / values["capital_cost"]
    kept = -np.minimum(repaid + fixed + 8.76 * running * plants("generation")[0], 0)
    earned = (repaid - own + kept).sum(axis=1) / 1000
    # Consumers pay for imports at their own wholesale price, and exporters' plant is spread over all that it makes.
    links = link_payments(setup.system) / 1000 - data.link_cost - data.import_bill
    bought = data.net_imports.clip(0) * data.wholesale_price / 1000
    sold = -data.net_imports.clip(max=0) * data.electricity_price / 1000
    np.testing.assert_allclose((paid + sold)[1:], (data.resource_cost + earned + links + bought)[1:], rtol=1e-5)
    assert min(data[name].sum() for name in ("carbon_revenue", "fuel_tax_revenue", "subsidy_cost")) > 500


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


def books(years=(2020, 2021, 2022, 2023), policies=None, ages=((2015, 10, ""),), rate=0, **paths):
    """The accounts of a made-up history of one plant: 1,000 USD/kW, repaid in 20 years.

    `ages` are the start year's cohorts, each as its year, its GW and the year that it closes.
    """
    plant = {"generation": 1, "capital_cost": 1000, "discount_rate": rate, "fixed_om": 30, "emission_factor": 0.5}
    tables = {"capacity": [["technology", "region", "unit", "2020"], ["P", "A", "GW", 10]]}
    if ages:
        tables["ages"] = [["technology", "unit", "year", "value", "closes"], *(["P", "GW", *row] for row in ages)]
    unset = dict.fromkeys(("output", "fuel_cost", "upkept", "invested", "on_books", "closed_early"), 0)
    paths = unset | {"old_left": 1} | paths
    arrays = {name: np.full(len(years), path, float)[:, None, None] for name, path in paths.items()}
    paid = dict.fromkeys(("carbon_price", "fuel_tax", "capital_subsidy", "feed_in"), 0) | (policies or {})
    done = Activity(
        years, **arrays, policies=paid, sales=np.full((len(years), 1), 9000.0), import_bill=np.zeros((len(years), 1))
    )
    found = accounts(setup_of(small({"P": plant}, tables=tables)).system, done)
    return {name: path[:, 0].tolist() for name, path in found.items()}


def test_a_years_accounts_by_hand():
    policies = {"carbon_price": 40, "fuel_tax": 0.25, "capital_subsidy": 0.3, "feed_in": 7}
    found = books(policies=policies, output=100, fuel_cost=20, upkept=10, invested=4)
    spent = 4 + 5 + 0.3 + 2  # plant, variable and fixed O&M, and fuel
    expected = {"fuel_bill": 2, "resource_cost": spent, "carbon_revenue": 2, "fuel_tax_revenue": 0.5}
    expected |= {"subsidy_cost": 1.2 + 0.7, "consumer_cost": 9, "owner_earnings": 9 + 1.9 - spent - 2.5}
    assert {name: found[name][-1] for name in expected} == pytest.approx(expected)


def test_plant_that_is_built_during_the_run_is_stranded_at_its_book_value():
    """8 GW is built in the middle of 2021, and a quarter of it closes at the end of 2022."""
    found = books(invested=[0, 8, 0, 0], on_books=[0, 8, 6, 6], closed_early=[0, 0, 2, 0])
    assert found["stranded_value"] == pytest.approx([0, 0, 2 * 18.5 / 20, 0])
    assert found["plant_value"] == pytest.approx([0, 8 * 19.5 / 20, 6 * 18.5 / 20, 6 * 17.5 / 20])


def test_with_interest_new_plant_is_worth_the_payments_that_are_left():
    found = books(rate=0.1, invested=[0, 8, 0, 0], on_books=[0, 8, 8, 8])
    assert found["plant_value"][-1] == pytest.approx(8 * annuity(0.1, 20) / annuity(0.1, 17.5))


def test_each_cohort_of_the_start_year_is_worth_what_is_left_of_it_until_it_closes():
    found = books(ages=[(2018, 8, ""), (2005, 2, 2022)], on_books=[10, 10, 8, 8], old_left=[1, 1, 0.8, 0.8])
    assert found["plant_value"] == pytest.approx(np.array([8 * 18 + 2 * 5, 8 * 17 + 2 * 4, 8 * 16, 8 * 15]) / 20)


def test_a_fleet_of_unknown_age_is_half_repaid_and_an_eighth_is_left_halfway_through_its_life():
    assert books((2020, 2030, 2040), ages=(), on_books=10)["plant_value"] == pytest.approx([5, 1.25, 0])


def test_the_start_years_fleet_is_stranded_before_later_plant():
    """10 GW is of 2015 and 8 GW of 2021. First 4 GW closes, and then the other 6 GW of the old with 2 GW of the new."""
    found = books(invested=[0, 8, 0, 0], on_books=[10, 18, 14, 6], closed_early=[0, 0, 4, 8])
    assert found["stranded_value"] == pytest.approx([0, 0, 4 * 13 / 20, 6 * 12 / 20 + 2 * 17.5 / 20])
    assert found["plant_value"][::3] == pytest.approx([10 * 15 / 20, 6 * 17.5 / 20])


def test_old_plant_that_has_worn_out_cannot_be_closed_in_place_of_the_new():
    found = books(invested=[0, 8, 0, 0], on_books=[10, 8, 6, 6], closed_early=[0, 0, 2, 0], old_left=[1, 0, 0, 0])
    assert found["stranded_value"] == pytest.approx([0, 0, 2 * 18.5 / 20, 0])


def test_over_a_period_of_five_years_building_is_even_and_what_is_stranded_is_a_yearly_mean():
    """2 GW is built in each of five years, so its mean age is 2.5. Half closes at the end of the next five."""
    found = books((2020, 2025, 2030), invested=[0, 2, 0], on_books=[0, 10, 5], closed_early=[0, 0, 5])
    assert found["plant_value"] == pytest.approx([0, 10 * 17.5 / 20, 5 * 12.5 / 20])
    assert found["stranded_value"] == pytest.approx([0, 0, 5 * 12.5 / 20 / 5])


def test_a_cap_writes_off_plant_that_was_all_built_during_the_run():
    """From 2027 nothing is left of the start year's fleet to repay, as it was built in 2007."""
    tables = {
        "capacity": [["technology", "region", "unit", "2020"], ["Coal", "A", "GW", 20]],
        "ages": [["technology", "year", "value", "unit"], ["Coal", 2007, 20, "GW"]],
    }
    cap = [{"kind": "capacity_cap", "technology": "Coal", "value": 0, "from": 2030}]
    plants = PLANTS | {"Wind": PLANTS["Wind"] | {"variable_om": 70}}  # so that coal is built until the cap
    data = techladder.run(small(plants, policies=cap, tables=tables, years=10, discount_rate=0)).data.squeeze()
    spent = data.investment.sel(technology="Coal", year=slice(2021, None))
    owed = (spent * (1 - (2030.5 - spent.year) / 20)).sum().item()
    assert owed > 10 and data.stranded_value[-1] == pytest.approx(owed, rel=0.01)


def test_what_consumers_and_the_state_pay_reaches_owners_in_every_region_with_trade():
    """Owners' takings are summed here from prices and quantities, payment by payment."""
    policies = [
        {"kind": "feed_in", "fuel": "wind", "value": 20, "from": 2026, "paid_by": "consumers"},
        {"kind": "capital_subsidy", "fuel": "solar", "value": 0.3, "from": 2026},
        {"kind": "carbon_price", "value": 40},
    ]
    changes = {"end_year": 2030, "parameters.market_pricing": 1, "scenarios": {"it": {"policies": policies}}}
    data = techladder.run(techladder.load("world", overrides=changes)).data.isel(scenario=0).sel(year=2030)
    levy = 20 * data.generation.where(data.fuel == "wind").sum("technology") / 1000
    state = 0.3 * data.investment.where(data.fuel == "solar").sum("technology")
    np.testing.assert_allclose([data.levy_cost, data.subsidy_cost], [levy, state])
    np.testing.assert_allclose(data.support_cost.sum("technology"), levy + state)
    energy = (data.slice_power.sel(flow="demand") * data.slice_price * data.slice_share).sum("slice") * 8.76 / 1000
    assert ((data.consumer_cost - levy - energy) / energy).min() > 0  # the rest is for firm capacity and links
    taken = data.consumer_cost + state - 40 * data.emissions.sum("technology") / 1000
    np.testing.assert_allclose(data.owner_earnings, taken - data.resource_cost, atol=1e-9)
    # What one region pays for imports, another earns.
    assert abs(data.import_bill.sum()) < 0.25 * abs(data.import_bill).sum()
