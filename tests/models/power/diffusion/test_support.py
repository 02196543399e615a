"""Instruments: each acts in the right direction, and each payment is checked against a sum made by hand."""

import numpy as np
import pytest

import techladder
from tests.builders import ordered, setup_of, small, uncertain, with_resource
from tests.models.power.diffusion.test_orders import COAL, DATED, GAS, WIND, run

# It lasts, so that every vintage stands whole, and is too small to be curtailed.
AIR = WIND | {"generation": 2, "capital_cost": 4500, "lifetime": 200, "retirement_shape": 10, "industry_seed": 0.004}
PLANTS = {"Gas": GAS | {"emission_factor": 0.4}, "Wind": AIR}
ON_WIND = {"technology": "Wind", "from": 2023}
ANNUITY = 0.05 / (1 - 1.05**-200)
LEVELS = {
    "contract": (0, 60, 90, 150),
    "production_credit": (0, 15, 40, 100),
    "concessional_finance": (0, 0.01, 0.02, 0.05),
    "auction": (0, 0.1, 0.2, 0.4),
}


def results(*policies, plants=PLANTS, **more):
    return run(plants, policies=policies, **{"years": 20} | more)[0]


def vintages(data, opened, term):
    """The part of wind's output that comes from each year's `opened` GW while in term, as (year, vintage)."""
    wind, age = data.sel(technology="Wind"), np.subtract.outer(data.year.values, data.year.values)
    years_on = np.select([age == 0, (age > 0) & (age < term), age == term], [0.5, 1, 0.5])
    return (
        years_on
        * np.asarray(opened)
        / (wind.capacity - (wind.capacity_additions - wind.retirements) / 2).values[:, None]
    )


@pytest.mark.parametrize("kind", LEVELS)
def test_more_support_never_builds_less_and_cuts_emissions(kind):
    runs = [results({"kind": kind, "value": value} | ON_WIND) for value in LEVELS[kind]]
    built = np.array([each.capacity.sel(technology="Wind") for each in runs])
    assert np.diff(built, axis=0).min() >= -1e-9 and built[-1, -1] > 1.2 * built[0, -1]
    assert runs[-1].emissions.sum() < runs[0].emissions.sum()


@pytest.mark.parametrize("kind", ["contract", "production_credit", "concessional_finance"])
def test_a_longer_term_builds_more(kind):
    short, long = (results({"kind": kind, "value": LEVELS[kind][2], "term": term} | ON_WIND) for term in (5, 25))
    assert long.capacity.sel(technology="Wind")[-1] > 1.05 * short.capacity.sel(technology="Wind")[-1]


def test_a_credit_goes_to_the_plant_that_opens_under_it_for_its_term():
    data = results({"kind": "production_credit", "value": 30, "until": 2026, "term": 5} | ON_WIND)
    wind = data.sel(technology="Wind")
    opened = wind.capacity_additions * data.year.isin(range(2023, 2027))
    expected = 30 * vintages(data, opened, 5).sum(axis=1) * wind.generation / 1000
    np.testing.assert_allclose(data.subsidy_cost, expected, rtol=1e-6, atol=1e-12)
    np.testing.assert_allclose(wind.support_cost, expected, rtol=1e-6, atol=1e-12)
    assert data.subsidy_cost.sel(year=2031) > 0 and not data.subsidy_cost.sel(year=slice(2032, None)).any()
    assert not data.levy_cost.any()


def test_a_contract_is_settled_both_ways_against_the_capture_price():
    dearer = {"kind": "carbon_price", "value": 400, "from": 2032}
    data = results({"kind": "contract", "value": {2023: 90, 2026: 75}, "until": 2026, "term": 12} | ON_WIND, dearer)
    wind = data.sel(technology="Wind")
    strikes = np.interp(data.year, [2023, 2026], [90, 75])
    parts = vintages(data, wind.capacity_additions * data.year.isin(range(2023, 2027)), 12)
    expected = (parts * (strikes - wind.capture_price.values[:, None])).sum(axis=1) * wind.generation / 1000
    np.testing.assert_allclose(data.levy_cost, expected, rtol=1e-3, atol=1e-9)
    assert data.levy_cost.sel(year=2030) > 0 > data.levy_cost.sel(year=2033) and not data.subsidy_cost.any()


def test_nobody_signs_below_the_market():
    low, none = results({"kind": "contract", "value": 5} | ON_WIND), results()
    np.testing.assert_array_equal(low.capacity, none.capacity)
    assert not low.levy_cost.any()


def test_an_auction_builds_its_volume_at_a_price_that_rises_with_it():
    small_one, large = (results({"kind": "auction", "value": gw, "until": 2030} | ON_WIND) for gw in (0.1, 0.3))
    wind = small_one.sel(technology="Wind")
    np.testing.assert_allclose(wind.auctioned, 0.1 * wind.year.isin(range(2023, 2031)))
    np.testing.assert_allclose(wind.capacity_additions.sel(year=slice(2024, 2031)), 0.1)
    assert large.strike_price.sel(technology="Wind", year=2028) > wind.strike_price.sel(year=2028) > 0
    parts = vintages(small_one, wind.auctioned.shift(year=1, fill_value=0), 15)
    margins = wind.strike_price.shift(year=1, fill_value=0).values - wind.capture_price.values[:, None]
    np.testing.assert_allclose(small_one.levy_cost, (parts * margins).sum(axis=1) * wind.generation / 1000, rtol=1e-3)


def test_winners_of_a_glutted_auction_get_their_cost_and_markup_and_no_more():
    """A further plant would be curtailed far more than the fleet, but each is paid for its part of all output."""
    plants = PLANTS | {"Wind": AIR | {"lifetime": 30, "capital_cost": 6000, "industry_seed": 0.5}}
    data = results({"kind": "auction", "value": 3, "term": 30} | ON_WIND, plants=plants).sel(technology="Wind")
    late = data.sel(year=slice(2034, 2038))
    assert (late.curtailment > 0.2 * late.generation).all()
    earned = late.strike_price * late.generation / late.capacity  # USD/kW/yr
    cost = 6000 * 0.05 / (1 - 1.05**-30)
    assert (earned > cost).all() and (earned < 1.6 * cost).all(), earned.values / cost


def test_a_contract_that_pays_more_than_the_plant_costs_is_signed_in_a_glut():
    """The price of the few hours that a further plant adds is above the contract's, but it is paid for many more."""
    plants = PLANTS | {"Wind": AIR | {"lifetime": 30, "capital_cost": 1200, "industry_seed": 0.5, "generation": 45}}
    contract = {"kind": "contract", "value": 40, "term": 30, "technology": "Wind", "from": 2030}
    free, signed = (results(*each, plants=plants).sel(technology="Wind") for each in ([], [contract]))
    before = free.sel(year=2029)
    assert before.capture_price < 40 and 40 * before.generation / before.capacity > 1200 * 0.05 / (1 - 1.05**-30)
    assert signed.capacity_additions.sel(year=2033) > 1.2 * free.capacity_additions.sel(year=2033)
    assert signed.support_cost.sel(year=2033) > 0


def test_a_small_auction_for_a_whole_life_finds_the_levelised_cost():
    plants = PLANTS | {"Wind": AIR | {"lifetime": 30, "capital_cost": 6000}}
    data = results({"kind": "auction", "value": 0.01, "term": 30} | ON_WIND, plants=plants).sel(
        technology="Wind", year=2025
    )
    lcoe = 6000 * 0.05 / (1 - 1.05**-30) / 4.38 + 1
    assert lcoe * 0.85 < data.strike_price <= lcoe  # less what its firm capacity earns


def test_the_lender_bears_the_interest_that_it_forgoes():
    data = results({"kind": "concessional_finance", "value": 0.03, "until": 2025, "term": 10} | ON_WIND)
    lent = data.investment.sel(technology="Wind", year=slice(2023, 2025)).sum().item()
    yearly = lent * (ANNUITY - 0.02 / (1 - 1.02**-200))
    assert data.subsidy_cost.sel(year=2030) == pytest.approx(yearly) and data.subsidy_cost.sum() == pytest.approx(
        10 * yearly
    )


@pytest.mark.parametrize("kind", ["production_credit", "contract", "feed_in", "capital_subsidy"])
def test_the_payer_changes_who_pays_and_nothing_else(kind):
    policy = {"kind": kind, "value": 0.5 if kind == "capital_subsidy" else 80} | ON_WIND
    state, consumers = (results(policy | {"paid_by": payer}) for payer in ("state", "consumers"))
    assert state.subsidy_cost.sum() > 0 and not state.levy_cost.any() and not consumers.subsidy_cost.any()
    np.testing.assert_allclose(consumers.consumer_cost - state.consumer_cost, state.subsidy_cost, atol=1e-12)
    np.testing.assert_allclose(consumers.owner_earnings, state.owner_earnings, atol=1e-12)
    np.testing.assert_allclose(consumers.tariff * consumers.demand / 1000, consumers.consumer_cost)


def test_a_targets_premium_is_paid_by_consumers_on_what_is_ordered_under_it():
    data = results({"kind": "generation_target", "technology": "Wind", "value": 0.15, "from": 2023, "year": 2035})
    wind = data.sel(technology="Wind")
    assert wind.generation.sel(year=2035) == pytest.approx(0.15 * 102, rel=0.01)
    premiums = wind.target_premium.shift(year=1, fill_value=0).values
    expected = vintages(data, wind.capacity_additions, 15) @ premiums * wind.generation / 1000
    np.testing.assert_allclose(data.levy_cost, expected, rtol=1e-6, atol=1e-12)
    assert data.tariff.sel(year=2035) > results().tariff.sel(year=2035) + 0.5


def test_a_cap_on_a_fuels_price_is_a_transfer():
    coal = COAL | {"resource": "it", "efficiency": 0.4, "fuel_cost": 0}
    tables = {"resources": with_resource("flow", "fuel_cost", [])["resources"]}
    tables["fuel_prices"] = [["resource", "unit", "2020", "2040"], ["it", "USD/MWh_th", 16, 16]]
    cap = {"kind": "fuel_price_cap", "technology": "Coal", "value": 6, "from": 2025}
    capped, free = (results(*each, plants={"Gas": GAS, "Coal": coal}, tables=tables) for each in ([cap], []))
    burnt = capped.fuel_use.sel(technology="Coal")
    np.testing.assert_allclose(capped.subsidy_cost, 10 * burnt * (capped.year >= 2025) / 1000)
    np.testing.assert_allclose(capped.fuel_bill, (16 * burnt + 30 * capped.generation.sel(technology="Gas")) / 1000)
    assert capped.emissions.sum() > free.emissions.sum() and (capped.tariff < free.tariff)[5:].all()


def test_a_market_tariff_is_wholesale_and_capacity_prices():
    data = results(shared={"market_pricing": 1})
    load = data.slice_power.sel(flow="demand") * data.slice_share
    energy = (load * data.slice_price).sum("slice") / load.sum("slice")
    np.testing.assert_allclose(
        data.tariff, energy + data.capacity_price * 1.1 * data.firm_need / data.demand, rtol=1e-5
    )
    np.testing.assert_allclose(results().tariff, data.electricity_price)


def test_closing_plant_early_does_not_make_its_cost_vanish():
    plants = {"Gas": GAS, "Coal": COAL | {"capital_cost": 4000, "capacity_factor": 0.2}}
    ban, out = ({"kind": kind, "technology": "Coal", "from": 2021} for kind in ("ban", "phase_out"))
    out |= {"year": 2030}
    kept, closed = results(ban, plants=plants), results(out, plants=plants)
    assert closed.electricity_price.sel(year=2032) < kept.electricity_price.sel(year=2032)
    assert (closed.tariff > kept.tariff).sel(year=slice(2025, None)).all()
    no_other_closure = {"kind": "min_share", "technology": "Gas", "value": 1}
    paid = results(out, no_other_closure, {"kind": "compensation", "value": 0.5}, plants=plants, years=35)
    assert (paid.compensation * 1.05 ** -(paid.year - 2019.0)).sum() == pytest.approx(
        0.5 * (paid.stranded_value * 1.05 ** -(paid.year - 2020.0)).sum()
    )
    np.testing.assert_allclose(paid.subsidy_cost, paid.compensation)
    assert paid.tariff.sel(year=2032) < results(out, no_other_closure, plants=plants).tariff.sel(year=2032)


def test_plant_that_a_plan_closes_is_still_charged_for():
    plants = {"Gas": GAS, "Coal": COAL | {"capital_cost": 4000, "capacity_factor": 0.2}}
    closed = results({"kind": "capacity_plan", "technology": "Coal", "value": {2030: 0}}, plants=plants)
    kept = results({"kind": "ban", "technology": "Coal", "from": 2021}, plants=plants)
    assert closed.stranded_value.sum() > 0
    assert closed.tariff.sel(year=2032) > kept.tariff.sel(year=2032) > closed.electricity_price.sel(year=2032)


def test_ending_support_builds_less_and_leaves_barriers():
    plants = {"Gas": GAS | {"support": -5}, "Wind": AIR | {"support": 40}}
    ended, going = results({"kind": "end_support", "from": 2025}, plants=plants), results(plants=plants)
    assert ended.capacity.sel(technology="Wind")[-1] < 0.9 * going.capacity.sel(technology="Wind")[-1]
    assert going.calibrated_support.sel(technology="Wind", year=2030) == pytest.approx(40 * np.exp(-0.65))
    barrier, left = ended.calibrated_support.sel(year=2030).values
    assert barrier < -1 and left == 0
    assert "found no support" in run(PLANTS, policies=[{"kind": "end_support", "from": 2025}])[1]


CREDIT = {"kind": "production_credit", "name": "The credit", "value": 40} | ON_WIND


def with_scenarios(study, **scenarios):
    return techladder.load(study, overrides={f"scenarios.{name}": each for name, each in scenarios.items()})


def test_a_repeal_comes_as_a_surprise_and_leaves_old_vintages_paid():
    study = with_scenarios(ordered(PLANTS, policies=[CREDIT]), gone={"extends": "only", "repeal": {"the credit": 2030}})
    kept, gone = (techladder.run(study, name).data.squeeze() for name in ("only", "gone"))
    np.testing.assert_array_equal(gone.capacity.sel(year=slice(2030)), kept.capacity.sel(year=slice(2030)))
    assert gone.capacity.sel(technology="Wind")[-1] < 0.8 * kept.capacity.sel(technology="Wind")[-1]
    assert gone.subsidy_cost.sel(year=2040) > 0 and gone.subsidy_cost.sel(year=2045) == 0
    parts = techladder.appraise(study, "gone", "only").data
    assert (
        parts.part.values.tolist() == ["Repeal of the credit"] and parts.split.sel(measure="cumulative_emissions") > 0
    )


@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
def test_a_shared_policy_is_repealed_in_any_engine(engine):
    price = {"kind": "carbon_price", "name": "tax", "value": 50}
    study = techladder.load(small(PLANTS), overrides={"policies": [price], "scenarios.only.repeal": {"tax": 2035}})
    data = techladder.run(study, engine=engine).data.carbon_price.squeeze()
    np.testing.assert_array_equal(data, 50 * (data.year < 2035))
    with pytest.raises(techladder.InputError, match='Did you mean "tax"'):
        techladder.load(study, overrides={"scenarios.only.repeal": {"taxx": 2035}})


@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
@pytest.mark.parametrize("order", [1, -1])
def test_every_milestone_counts(engine, order):
    def reached(kind, values):
        policies = [{"kind": kind, "technology": "Wind", "value": v, "year": y} for y, v in values.items()][::order]
        study = ordered({"Gas": GAS, "Wind": WIND | {"capital_cost": 6000}}, policies=policies, years=25)
        return techladder.run(study, engine=engine).data.squeeze().sel(technology="Wind", year=list(values))

    assert (reached("capacity_target", {2035: 7, 2045: 7.5}).capacity >= [6.9, 7.4]).all()
    assert (reached("generation_target", {2035: 0.2, 2045: 0.22}).generation / 110 >= [0.198, 0.217]).all()


def test_a_target_spans_regions_and_technologies():
    plants = PLANTS | {"Sun": AIR | {"fuel": "solar"}}
    capacity = {"kind": "capacity_target", "fuel": ["wind", "solar"], "value": 12, "from": 2022, "year": 2035}
    share = capacity | {"kind": "generation_target", "value": 0.2, "together": True}
    cap = [{"kind": "ban", "fuel": ["wind", "solar"], "region": "B", "from": 2028}]
    first, second = (
        techladder.run(ordered(plants, regions=("A", "B"), policies=[each, *cap], years=15))
        .data.sel(year=2035)
        .squeeze()
        for each in (capacity, share)
    )
    assert first.capacity.sel(technology=["Wind", "Sun"]).sum() == pytest.approx(12, rel=0.01)
    made = second.generation.sel(technology=["Wind", "Sun"]).sum("technology")
    assert made.sum() == pytest.approx(0.2 * 208, rel=0.01) and made[1] < 0.15 * 104 and first.levy_cost.min() > 0


@pytest.mark.parametrize("technology", ["Wind", "Coal", "Battery"])
def test_a_plan_of_capacity_stands_exactly_whatever_it_pays(technology):
    plan = {"kind": "capacity_plan", "technology": technology, "value": {2025: 25, 2030: 30, 2035: 20}}
    data = results(plan, plants={"Gas": GAS, "Coal": COAL, "Wind": WIND}, shared={"retirement_shape": 3})
    standing = data.storage_capacity[:, 0] if technology == "Battery" else data.capacity.sel(technology=technology)
    np.testing.assert_allclose(
        standing[:16], np.interp(range(16), [0, 5, 10, 15], [standing[0], 25, 30, 20]), rtol=1e-6
    )


def test_a_plan_of_additions_is_built_as_listed_with_auctions_on_top():
    plan = {"kind": "capacity_plan", "technology": "Wind", "value": {2022: 500, 2025: 2000}, "unit": "MW/yr"}
    cheap = {"Gas": GAS, "Wind": WIND}
    alone, more = (
        results(plan, *other, plants=cheap).capacity_additions.sel(technology="Wind")
        for other in ([], [{"kind": "auction", "value": 0.1} | ON_WIND])
    )
    assert alone.sel(year=slice(2022, 2025)).values == pytest.approx([0.5, 0, 0, 2]) and alone.sel(year=2027) > 0
    assert more.sel(year=slice(2022, 2025)).values == pytest.approx([0.5, 0, 0.1, 2.1])


def test_added_demand_has_its_shape():
    added = {"kind": "added_demand", "value": {2024: 0, 2030: 43.8}}
    none, flat, shaped = results(), results(added), results(added | {"shape": "load"})
    load = [each.slice_power.sel(flow="demand", year=2030) for each in (none, flat, shaped)]
    np.testing.assert_allclose(load[1] - load[0], 5, rtol=1e-4)
    np.testing.assert_allclose(load[2] / load[0], 1 + 43.8 / 102, rtol=1e-5)
    assert none.firm_need.sel(year=2030) + 4 < flat.firm_need.sel(year=2030) < shaped.firm_need.sel(year=2030)


def test_a_file_based_on_a_study_brings_its_own_tables(tmp_path):
    techladder.new_study(tmp_path / "base", ordered(PLANTS, years=10))
    (tmp_path / "demand.csv").write_text("unit,2020,2030\nTWh/yr,102,150\n")
    (tmp_path / "mine.yaml").write_text("based_on: base\nscenarios:\n  high: {tables: {demand: demand.csv}}\n")
    (tmp_path / "all.yaml").write_text("based_on: base\ntables: {demand: demand.csv}\n")
    techladder.run(tmp_path / "mine.yaml").save(tmp_path / "out")
    techladder.new_study(tmp_path / "copy", tmp_path / "mine.yaml")
    for source in ("mine.yaml", "out", "copy"):
        assert techladder.run(tmp_path / source).data.demand[:, -1, 0].values == pytest.approx([102, 150])
    assert techladder.run(tmp_path / "all.yaml").data.demand[0, -1, 0] == pytest.approx(150)


@pytest.mark.parametrize(
    ("others", "year", "said"),
    [
        ([], 2025, "%: its industry cannot grow that fast. Start earlier"),
        ([], 2021, "too little can be built within its lead time"),
        (
            [{"kind": "ban", "technology": "Wind", "from": 2024}],
            2040,
            "a ban stops its building from 2024. Lift the ban.",
        ),
        ([{"kind": "capacity_cap", "technology": "Wind", "value": 4}], 2040, "by 60%: its capacity_cap holds it back"),
    ],
)
def test_a_missed_target_names_its_one_cause(others, year, said):
    target = {"kind": "capacity_target", "technology": "Wind", "value": 10, "year": year}
    notices = run(PLANTS, policies=[target, *others])[1]
    assert said in notices and notices.count("is missed") == 1


def test_a_run_gives_only_its_own_scenarios_notices(caplog):
    study = ordered(
        PLANTS, scenarios={"only": {}, "late": {"policies": [{"kind": "ban", "from": 2200} | {"fuel": "wind"}]}}
    )
    assert "no effect" not in str(techladder.run(study, "only").notices)
    assert "no effect" in str(techladder.run(study, "late").notices)
    caplog.clear()
    techladder.load(study, scenarios=["only"])
    assert "no effect" not in caplog.text


@pytest.mark.parametrize("kind", LEVELS)
def test_other_engines_say_that_they_do_not_read_it(kind):
    policy = {"kind": kind, "value": LEVELS[kind][2]} | ON_WIND
    assert f"the planner does not read {kind}" in " ".join(
        techladder.run(ordered(PLANTS, policies=[policy]), engine="least-cost").notices
    )
    assert f"do not read the policy {kind}" in " ".join(techladder.run(small(PLANTS, policies=[policy])).notices)


@pytest.mark.parametrize("kind", [*LEVELS, "added_demand"])
def test_a_member_of_an_ensemble_is_the_run_with_its_draw(kind):
    key = f"policies.{kind}" + ".Wind" * (kind in LEVELS)
    policy = {"kind": kind, "value": LEVELS[kind][2]} | ON_WIND if kind in LEVELS else {"kind": kind, "value": 20}
    plan = {"kind": "capacity_plan", "technology": "Gas", "value": {2030: 30}}
    rows = [uncertain(name, name, "factor", "uniform", low=0.5, high=1.5) for name in (key, "parameters.lifetime")]
    futures = techladder.ensemble(ordered(PLANTS, policies=[policy, plan], uncertainty=rows, years=15), 4)
    alone = techladder.run(futures.member_study(2)).data.emissions.sel(year=2035).sum()
    members = futures.data.member_world_emissions.sel(headline_year=2035).squeeze()
    assert members[2] == pytest.approx(alone.item(), rel=1e-5) and members.std() > 0


def test_a_threshold_finds_the_credit_that_a_goal_takes():
    study = ordered(PLANTS, years=15)
    found = techladder.threshold(study, "production_credit.Wind", "share.wind>=15%", year=2035)
    data = results({"kind": "production_credit", "technology": "Wind", "value": found.value, "from": 2021}, years=15)
    assert data.generation.sel(technology="Wind", year=2035) / 102 == pytest.approx(0.15, rel=0.02)


@pytest.mark.parametrize(
    ("policy", "said"),
    [
        ({"kind": "carbon_price", "value": 5, "term": 10}, 'takes no "term"'),
        ({"kind": "auction", "technology": ["Gas", "Wind"], "value": 1}, "one technology in one region"),
        ({"kind": "fuel_price_cap", "technology": "Wind", "value": 1}, "no fuel in fuel_prices"),
        ({"kind": "capacity_plan", "technology": "Wind", "value": 5}, "lists its years"),
        ({"kind": "contract", "technology": "Wind", "value": 5, "paid_by": "banks"}, "paid_by"),
    ],
)
def test_a_faulty_instrument_is_refused(policy, said):
    with pytest.raises(techladder.InputError, match=said):
        setup_of(ordered(PLANTS, policies=[policy], tables={"projects": [DATED]}))


@pytest.mark.slow
def test_told_the_tariffs_it_builds_most_of_the_solar_that_followed(data_folder):
    from scripts import tariff_scores

    found = tariff_scores.scores(data_folder, 2006, "Solar")
    told, held = found["Told the tariffs"], found["Origin's pace held"]
    assert told[2] > 0.6 and told[1] < held[1]
