"""Investment by orders: the compiled loop against plain NumPy, what is conserved, and what takes time."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import techladder
from techladder.models.power.diffusion.orders.solving import solve_orders
from techladder.models.power.diffusion.solving import solve
from tests.builders import ANY_PLANT, ordered, setup_of, small, uncertain, with_resource, world_with_every_policy

GAS = {"role": "flexible", "generation": 100, "capital_cost": 800, "fuel_cost": 30, "variable_om": 5, "lead_time": 2}
COAL = GAS | {"capital_cost": 1200, "fuel_cost": 20, "emission_factor": 1, "lifetime": 40, "lead_time": 4}
WIND = {"role": "variable", "fuel": "wind", "generation": 10, "capital_cost": 1300, "variable_om": 1}
ATOM = {"generation": 43.8, "capital_cost": 30_000, "variable_om": 10, "lifetime": 40}  # 10 GW, too dear to order
DATED = ["technology", "year", "value", "unit"]
NO_PROJECTS = {"projects": [DATED, ["Gas", 2021, 0, "GW"]]}


def run(plants, **options):
    """The first region's results, and the notices."""
    result = techladder.run(ordered(plants, **options))
    return result.data.isel(scenario=0, region=0), " ".join(result.notices)


@pytest.mark.parametrize("study", ["world", "neighbours"])
def test_kernel_agrees_with_plain_numpy(study, request):
    if study == "world":
        setup = setup_of(world_with_every_policy(**{"parameters.demand_elasticity": -0.3, "end_year": 2050}))
    else:
        countries = techladder.import_owid(request.getfixturevalue("owid"), regions=["NOR", "DNK", "LAO"])
        setup = countries.prepared.scenarios["carbon-price"].varied()
    compiled, plain = (solve_orders(setup, compiled=each).found for each in (True, False))
    for key, expected in plain.items():
        np.testing.assert_allclose(compiled[key], expected, rtol=1e-5, atol=1e-4, err_msg=str(key))


def test_a_member_is_the_same_alone_and_in_a_batch(world):
    setup = setup_of(world.study, "net-zero")
    system, random, count = setup.system, np.random.default_rng(1), 13  # more than one vector of members
    drawn = {
        name: system.values[name] * random.uniform(0.7, 1.3, (count, 23, 20))
        for name in ("capital_cost", "lifetime", "lead_time")
    }

    def generation(members):
        values = system.values | {name: array[members] for name, array in drawn.items()}
        return solve(replace(setup, system=replace(system, values=values)), len(members)).plants("generation")

    together = generation(list(range(count)))
    for member in (1, count - 1):
        np.testing.assert_array_equal(generation([member])[0], together[member])
    assert not np.allclose(together[0], together[1])


def test_regions_share_learning_and_stocks():
    def ends(count):
        plants = {
            "Gas": GAS | {"generation": 90 / count, "resource": "it", "efficiency": 0.5},
            "Wind": WIND | {"generation": 10 / count, "learning_rate": 0.2, "experience": 3},
        }
        stock = with_resource("stock", "fuel_cost", [(0, 0, 0, 5), (1e4, 1e4, 1e4, 25)], scope="world")
        data = techladder.run(ordered(plants, regions=[f"R{n}" for n in range(count)], tables=stock)).data
        return data[["share", "capital_cost", "fuel_cost"]].to_array().isel(scenario=0, region=[0, -1])

    many = ends(12)
    np.testing.assert_allclose(many, ends(2), rtol=1e-6)
    change = many.sel(year=2050) / many.sel(year=2020)
    assert (change.loc["capital_cost", :, "Wind"] < 0.8).all() and (change.loc["fuel_cost", :, "Gas"] > 1.2).all()


PLANTS = st.fixed_dictionaries(ANY_PLANT)


@given(st.lists(PLANTS, max_size=5), st.floats(-0.06, 0.08), st.floats(0, 1000))
def test_generation_meets_demand_and_no_plant_comes_from_nowhere(plants, growth, tax):
    plants = {f"T{n}": plant for n, plant in enumerate([GAS, *plants])}
    data, _ = run(plants, growth=growth, policies=[{"kind": "carbon_price", "value": tax, "from": 2030}])
    for name in ("capacity", "generation", "capacity_additions", "curtailment", "storage_capacity"):
        assert (data[name] >= 0).all(), name
    np.testing.assert_allclose(data.generation.sum("technology"), data.demand, rtol=1e-8)
    np.testing.assert_allclose(data.generation[0], [plant["generation"] for plant in plants.values()], rtol=1e-6)
    assert (data.generation <= data.capacity * 8.76 * (1 + 1e-6)).all()
    assert (data.capacity.diff("year") <= data.capacity_additions + 1e-9).all()
    assert (data.storage_capacity.diff("year") <= data.storage_additions + 1e-9).all()


@pytest.mark.parametrize("lead", [1, 3, 6])
def test_a_subsidy_adds_plant_only_after_the_lead_time(lead):
    plants = {"Gas": GAS, "Wind": WIND | {"lead_time": lead}}
    subsidy = {"kind": "capital_subsidy", "technology": "Wind", "value": 0.5, "from": 2030}
    with_it, without = (run(plants, policies=p)[0].capacity.sel(technology="Wind") for p in ([subsidy], []))
    more = with_it - without
    assert (more.sel(year=slice(2029 + lead)) == 0).all() and (more.sel(year=slice(2030 + lead, None)) > 0).all()


def test_projects_arrive_in_their_year_even_under_a_ban():
    projects = {"projects": [DATED, ["Atom", 2023, 1.5, "GW"], ["Atom", 2027, 500, "MW"]]}
    data, _ = run({"Gas": GAS, "Atom": ATOM}, tables=projects, policies=[{"kind": "ban", "technology": "Atom"}])
    added = data.capacity_additions.sel(technology="Atom")[1:]
    np.testing.assert_allclose(added, 1.5 * (added.year == 2023) + 0.5 * (added.year == 2027), atol=1e-3)


def test_a_project_that_does_not_pay_has_no_successors():
    data, _ = run({"Gas": GAS, "Atom": ATOM}, tables={"projects": [DATED, ["Atom", 2023, 1.5, "GW"]]})
    assert data.capacity_additions.sel(technology="Atom")[1:].sum() < 1.1 * 1.5


def aged(*rows, **changes):
    tables = {"capacity": [DATED, ["Atom", 2020, 10, "GW"]], "ages": [[*DATED, "closes"], *rows]} | NO_PROJECTS
    data, _ = run({"Gas": GAS, "Atom": ATOM | changes}, tables=tables, shared={"retirement_shape": 4})
    return data.capacity.sel(technology="Atom")


def test_plant_closes_on_its_date():
    capacity = aged(["Atom", 1980, 2, "GW", 2026], ["Atom", 1990, 8, "GW", 2060])
    np.testing.assert_allclose(capacity, 8 + 2 * (capacity.year < 2026), atol=1e-3)


def test_a_longer_life_keeps_plant_standing_and_older_plant_goes_sooner():
    old, young = ["Atom", 1985, 10, "GW", ""], ["Atom", 2015, 10, "GW", ""]
    assert (aged(old, lifetime=60) > aged(old))[1:].all() and (aged(young) > aged(old))[1:].all()


def test_a_ban_stops_orders_and_lets_plant_under_way_arrive():
    ban = {"kind": "ban", "technology": "Coal", "from": 2030}
    added = run({"Gas": GAS, "Coal": COAL}, growth=0.03, policies=[ban])[0].capacity_additions.sel(technology="Coal")
    assert (added.sel(year=slice(2030, 2033)) > 0).all() and (added.sel(year=slice(2034, None)) == 0).all()


def test_a_phase_out_with_notice_ends_on_its_date_and_cancels_projects():
    policy = {"kind": "phase_out", "technology": "Coal", "from": 2025, "year": 2045}
    data, said = run(
        {"Gas": GAS, "Coal": COAL}, policies=[policy], tables={"projects": [DATED, ["Coal", 2026, 2, "GW"]]}
    )
    capacity = data.capacity.sel(technology="Coal")
    assert capacity.sel(year=2044) > 0 and (capacity.sel(year=slice(2045, None)) < 1e-9).all()
    assert "cancels 2 GW of projects of Coal in A in 2026" in said and "stays open" not in said


def test_a_sudden_phase_out_is_late_and_says_so():
    plants = {"Gas": GAS | {"generation": 10}, "Coal": COAL}
    data, said = run(plants, policies=[{"kind": "phase_out", "technology": "Coal", "year": 2023}])
    coal, gas = data.capacity.sel(technology="Coal"), data.capacity_additions.sel(technology="Gas")
    assert "of Coal stays open past its phase-out in A between 2023 and" in said and "emergency" not in said
    assert coal.sel(year=2023) > 0.5 * coal[0] and coal[-1] < 1e-9 and gas.max() < 0.3 * coal[0]


@pytest.mark.parametrize(("year", "met"), [(2024, False), (2040, True)])
def test_a_target_is_met_as_fast_as_its_industry_can_grow_or_is_reported(year, met):
    target = {"kind": "capacity_target", "technology": "Wind", "value": 15, "year": year}
    data, said = run({"Gas": GAS, "Wind": WIND | {"capital_cost": 6000}}, policies=[target])
    wind = data.sel(technology="Wind")
    assert (wind.capacity.sel(year=year) > 0.995 * 15) == met
    assert ("capacity_target of Wind is missed in A" in said) != met
    added = wind.capacity_additions.sel(year=slice(2021, year)).values
    newcomers = 0.006 * 110 / 8.76 / 0.5
    assert (added[2:] <= (np.exp(0.5) * added[1:-1] + newcomers) * (1 + 1e-6)).all() and added[1] < 0.35


def test_capture_needs_both_a_start_and_a_carbon_price():
    plants = {"Coal": COAL, "Capture": COAL | {"generation": 0, "capital_cost": 2500, "emission_factor": 0.1}}
    price = {"kind": "carbon_price", "value": 150}
    start = {"kind": "kick_start", "technology": "Capture", "value": 0.01, "year": 2026}
    both, started, priced = (
        run(plants, policies=p)[0].generation.sel(technology="Capture", year=2050)
        for p in ([price, start], [start], [price])
    )
    assert both > 5 * started > 0 and both > 10 and priced == 0


def test_cost_follows_the_experience_curve_of_what_arrives_and_draws_more_orders():
    def wind(rate):
        plants = {"Gas": GAS, "Wind": WIND | {"capital_cost": 2200, "learning_rate": rate, "experience": 1}}
        return run(plants)[0].sel(technology="Wind")

    learning = wind(0.2)
    built = 1 + learning.capacity_additions[1:].cumsum()
    np.testing.assert_allclose(learning.capital_cost[1:], 2200 * built ** np.log2(0.8), rtol=1e-6)
    assert learning.capacity[-1] > 1.2 * wind(0).capacity[-1]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"parameters.substitution_speed": 3}, "substitution_speed has no effect, since plant is ordered by cost"),
        ({"parameters.solar_limit": 0.3}, "solar_limit has no effect"),
        ({"steps_per_year": 8}, "steps_per_year has no effect"),
        ({"diffusion.preference": "own"}, "diffusion.preference has no effect"),
        ({"parameters.lead_time.Wind": 0.5}, "A lead_time below a year counts as one"),
        ({"parameters.merit_weight": 3}, "merit_weight no longer has any effect: for merit_weight, see offer_spread"),
    ],
)
def test_a_setting_that_does_not_act_says_so_and_changes_nothing(changes, said):
    study = ordered({"Gas": GAS, "Wind": WIND}, years=10)
    changed, plain = (techladder.run(techladder.load(study, overrides=c)) for c in (changes, {}))
    assert said in " ".join(changed.notices) and said not in " ".join(plain.notices)
    np.testing.assert_allclose(changed.data.generation, plain.data.generation, rtol=1e-9)


def test_shares_name_what_only_orders_read():
    study = techladder.load(small({"Gas": GAS}, tables=NO_PROJECTS), overrides={"parameters.entry_rate": 0.1})
    assert 'The share equations do not read entry_rate, the table "projects"' in " ".join(study.notices)


def test_an_uncertain_input_that_does_not_act_is_named_with_its_row():
    row = uncertain("x", "parameters.substitution_speed", "factor", "uniform", low=0.5, high=2)
    assert "uncertainty.csv, line 2: substitution_speed has no effect" in run({"Gas": GAS}, uncertainty=[row])[1]


def test_orders_without_hours_are_refused():
    with pytest.raises(techladder.InputError, match=r"orders needs power\.dispatch: hourly"):
        ordered({"Gas": GAS}, power={"dispatch": "fixed"})


@pytest.mark.parametrize("dispatch", ["fixed", "residual"])
def test_overriding_the_dispatch_alone_runs_the_share_equations(dispatch):
    how = {"power.dispatch": dispatch, "end_year": 2030}
    alone, both = (techladder.load("world", overrides=how | more) for more in ({}, {"diffusion.investment": "shares"}))
    assert any("follows the share equations" in notice for notice in alone.notices)
    found = [techladder.run(study, "carbon-price").data.generation.values for study in (alone, both)]
    np.testing.assert_array_equal(*found)


def test_a_subsidy_beyond_a_fleets_cost_does_not_lower_the_price_further():
    def price(premium):
        paid = [{"kind": "feed_in", "technology": "Wind", "value": premium}, {"kind": "ban", "technology": "Wind"}]
        return run({"Gas": GAS, "Wind": WIND}, policies=paid)[0].electricity_price[1:]

    assert (price(0) > price(200)).all() and (price(200) > 0).all()
    np.testing.assert_allclose(price(2000), price(200))
