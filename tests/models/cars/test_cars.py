"""The laws of the model of cars, and its figures against closed forms."""

from math import erf

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import weibull_min

import techladder
from tests.models.cars.showroom import CARS, drive, showroom

ELECTRIC = ["Plugged", "Volt"]
YEAR = st.integers(2021, 2045)
ANY_POLICY = st.one_of(
    st.fixed_dictionaries({"kind": st.just(kind), "from": YEAR} | more)
    for kind, more in {
        "purchase_subsidy": {"value": st.floats(0, 1e5), "technology": st.sampled_from(list(CARS))},
        "purchase_tax": {"value": st.floats(-1, 10), "technology": st.sampled_from(list(CARS))},
        "fuel_tax": {"value": st.floats(-1, 10)},
        "carbon_price": {"value": st.floats(0, 1e4)},
        "sales_mandate": {"value": st.floats(0, 1), "technology": st.sampled_from(["electric", "battery"])},
        "co2_limit": {"value": st.floats(0, 150)},
        "phase_out": {"year": st.just(2045), "technology": st.sampled_from(["Petrol", "hybrid", "plug-in"])},
    }.items()
)


@given(st.lists(ANY_POLICY, max_size=5))
def test_shares_fleet_and_money_balance_under_any_policies(policies):
    result = techladder.run(showroom(policies, shared={"efficiency_gain": 0.01, "biofuel_share": 0.1}))
    data = result.data
    assert data.sales_share.min() >= 0 and data.scrapping.min() >= 0 and data.consumer_cost.min() >= 0
    np.testing.assert_allclose(data.sales_share.sum("technology"), 1, rtol=1e-12)
    np.testing.assert_allclose(data.fleet.diff("year"), (data.sales - data.scrapping)[:, 1:], atol=1e-10)
    public = data.carbon_revenue + data.fuel_tax_revenue - data.subsidy_cost
    np.testing.assert_allclose(data.consumer_cost, data.resource_cost + public, atol=1e-8)
    np.testing.assert_allclose(data.carbon_revenue, data.emissions * data.carbon_price / 1000, atol=1e-8)
    assert not [notice for notice in result.notices if "missed" in notice]


def test_two_cars_of_fixed_costs_follow_the_logistic_curve():
    cars = {"Dear": ("combustion", 0.9, 27, {"price": 24_000}), "Cheap": ("hybrid", 0.1, 3, {"price": 20_000})}
    shared = {"fuel_use": 5, "crowding": 0, "seed_share": 1e-9, "substitution_speed": 1}
    data = drive(cars=cars, shared=shared, steps_per_year=200, discount_rate=0, end_year=2035)
    dear, cheap = (price / 15 / 10_000 + 0.05 * 1.2 + 0.04 for price in (24_000, 20_000))
    assert data.ownership_cost.sel(year=2020).values == pytest.approx([dear, cheap])
    rate = erf(np.log(dear / cheap) / (2 * 0.3))  # the part that prefers the cheaper, less the rest
    expected = 1 / (1 + 9 * np.exp(-rate * np.arange(16)))
    np.testing.assert_allclose(data.sales_share.sel(technology="Cheap"), expected, rtol=1e-3)


def test_steady_sales_keep_a_fleet_of_sales_times_lifetime_whose_accounts_can_be_done_by_hand():
    cars = {"Petrol": ("combustion", 1, 30, {"price": 20_000, "fuel_use": 8})}
    policies = [
        {"kind": "carbon_price", "value": 100},
        {"kind": "fuel_tax", "value": 0.25},
        {"kind": "purchase_tax", "value": 0.1},
        {"kind": "purchase_subsidy", "technology": "Petrol", "value": 500},
    ]
    data = drive(policies, cars=cars).sel(technology="Petrol", year=2035)
    litres = 30e6 * 10_000 * 0.08 / 1e9
    expected = {
        **{"fleet": 30, "scrapping": 2, "travel": 300, "emissions": litres * 2.3, "oil_use": litres * 0.0335},
        **{"fuel_bill": litres * 0.7, "fuel_tax_revenue": litres * (0.5 + 0.25 * 1.2), "subsidy_cost": -3},
        **{"carbon_revenue": litres * 0.23, "resource_cost": 40 + 12 + litres * 0.7, "new_car_co2": 184},
    }
    assert {name: data[name].item() for name in expected} == pytest.approx(expected, rel=1e-4)


def test_each_cohort_keeps_its_own_energy_use():
    cars = CARS | {"Volt": ("battery", 0.06, 0.12, CARS["Volt"][3])}  # none is older than the start year
    data = drive(cars=cars, shared={"efficiency_gain": 0.02, "grid_losses": 0.2}).sel(technology="Volt")
    life = weibull_min(3, scale=15 / weibull_min(3).mean())
    left = {age: life.sf(age + 0.5) * (age >= 0) for age in range(-1, 31)}
    sold = data.sales.values
    use = sum(sold[n] * (left[30 - n] + left[29 - n]) / 2 * 0.98**n * 1800 / 1000 for n in range(31))
    assert data.fleet[-1] == pytest.approx(sum(sold[n] * left[30 - n] for n in range(31)), rel=1e-5)
    assert data.electricity_use[-1] == pytest.approx(use, rel=1e-5)
    assert data.grid_emissions[-1] == pytest.approx(use / 0.8 * 0.4, rel=1e-5)


def test_the_start_year_is_as_observed_and_batteries_follow_their_curve():
    data = drive([{"kind": "sales_mandate", "value": 0.9}])
    assert data.fleet.sel(year=2020).values == pytest.approx([27, 2, 0.3, 0.5])
    assert data.sales_share.sel(year=2020).values == pytest.approx([0.8, 0.1, 0.04, 0.06])
    made = 500 + (data.sales.sel(technology=ELECTRIC).values @ [15, 60])[:-1].sum()
    pack = 120 * 0.8 ** np.log2(made / 500)
    assert data.battery_cost[-1] == pytest.approx(pack)
    assert data.price.sel(technology="Volt")[-1] == pytest.approx(32_000 - 60 * (120 - pack))


@pytest.mark.parametrize(("group", "cars"), [("electric", ELECTRIC), ("battery", ["Volt"])])
def test_a_mandate_is_met_and_holds_after_its_last_year(group, cars):
    mandate = {"kind": "sales_mandate", "technology": group, "value": {2025: 0.4, 2030: 0.9}}
    shares = drive([mandate]).sales_share.sel(technology=cars).sum("technology")
    np.testing.assert_allclose(
        shares.sel(year=slice(2025, None)), np.interp(range(2025, 2051), [2025, 2030], [0.4, 0.9])
    )
    weaker = drive([mandate, mandate | {"value": 0.2}]).sales_share.sel(technology=cars).sum("technology")
    assert weaker.sel(year=2030) == pytest.approx(0.9)
    ended = drive([mandate | {"until": 2030}]).sales_share.sel(technology=cars).sum("technology")
    assert 0.8 < ended.sel(year=2031) < 0.9


@pytest.mark.parametrize("limit", [100, 40, 0])
def test_a_co2_limit_is_just_met(limit):
    data = drive([{"kind": "co2_limit", "value": limit, "from": 2025}]).sel(year=2025)
    assert data.sales_share.values @ [161, 115, 69, 0] == pytest.approx(limit, abs=1e-3)


def test_a_phase_out_ends_sales_and_leaves_the_fleet_to_age():
    data = drive([{"kind": "phase_out", "technology": "combustion", "from": 2026, "year": 2030}]).sel(
        technology="Petrol"
    )
    assert data.sales_share.sel(year=2027) == pytest.approx(0.6 * data.sales_share.sel(year=2025))
    assert data.sales.sel(year=slice(2030, None)).max() == 0
    assert 0 < data.fleet.sel(year=2035) < data.fleet.sel(year=2030)


def test_a_rule_that_no_car_on_sale_can_meet_is_reported():
    ban = {"kind": "phase_out", "technology": "battery", "year": 2025}
    rules = [
        {"kind": "sales_mandate", "technology": "battery", "value": {2030: 0.5}},
        {"kind": "co2_limit", "value": {2035: 10}},
    ]
    said = " ".join(techladder.run(showroom([ban, *rules])).notices)
    assert "sales_mandate is missed in A, first in 2030" in said and "co2_limit is missed in A, first in 2035" in said


@settings(max_examples=25)
@given(st.sampled_from(list(CARS)), st.floats(0, 40_000), st.floats(1, 20_000), YEAR)
def test_a_larger_subsidy_never_sells_fewer(car, subsidy, more, until):
    policy = {"kind": "purchase_subsidy", "technology": car, "until": until}
    less, most = (drive([policy | {"value": value}]).sales.sel(technology=car) for value in (subsidy, subsidy + more))
    assert (most >= less - 1e-9).all()


def test_a_member_of_an_ensemble_is_the_run_of_its_draws():
    ensemble = techladder.ensemble(techladder.load("cars", overrides={"end_year": 2040}), 8, scenarios="net-zero")
    alone = techladder.run(ensemble.member_study(5), "net-zero").data.emissions.sel(year=2040).sum()
    assert ensemble.data.member_world_emissions.sel(member=5, headline_year=2040).item() == pytest.approx(alone.item())


@pytest.mark.parametrize("name", ["trucks", "heat"])
def test_an_appraisals_futures_have_the_accounts_of_whole_runs(name):
    study = techladder.load(name, overrides={"end_year": 2032})
    found = techladder.appraise(study, "net-zero", "carbon-price", by="kind", members=2)
    member = techladder.ensemble(study, 2, scenarios="net-zero").member_study(1)
    alone = techladder.appraise(member, "net-zero", "carbon-price", by="kind", members=0)
    change = alone.data.total.isel(region=0).diff("scenario").squeeze()
    np.testing.assert_allclose(found.data.member_change[1], change, rtol=1e-6)
    assert set(found.data.part_kind.values) == {"policy"}


@pytest.mark.parametrize("end_year", [2023, 2050])
def test_the_cost_of_a_tonne_is_that_of_a_cars_whole_life_at_any_horizon(end_year):
    pair = {"Petrol": ("combustion", 0.94, *CARS["Petrol"][2:]), "Volt": CARS["Volt"]}
    scenarios = {"none": {}, "all": {"policies": [{"kind": "sales_mandate", "value": 1}]}}
    settings = {"scenarios": scenarios, "end_year": end_year, "discount_rate": 0.05}
    study = showroom(cars=pair, shared={"battery_learning_rate": 0}, **settings)
    change = techladder.appraise(study, "all", "none", members=0).data.total.isel(region=0).diff("scenario").squeeze()
    ages = np.arange(0.005, 60, 0.01)
    years = 0.01 * (np.exp(-((ages * 0.89298 / 15) ** 3)) * 1.05**-ages).sum()  # of driving, discounted
    extra = 7000 / years + 100 * (18 * 0.2 - 7 * 0.7)
    found = -1000 * change.sel(measure="resource_cost") / change.sel(measure="discounted_emissions")
    assert found.item() == pytest.approx(extra / (0.7 * 2.3), rel=0.02)


def test_other_units_give_the_same_result():
    given = {"distance": f"{10_000 / 1.609344} miles/yr", "fuel_duty": f"{0.5 * 3.785411784} USD/US gal"}
    given |= {"fuel_use.Petrol": "0.07 L/km", "price.Volt": "32 thousand USD/vehicle"}
    other = techladder.load(showroom(), overrides={f"parameters.{key}": value for key, value in given.items()})
    xr.testing.assert_allclose(techladder.run(other).data.isel(scenario=0, region=0), drive())


def volt(share=0.06, fleet=0.5, **more):
    return {"cars": CARS | {"Volt": ("battery", share, fleet, CARS["Volt"][3] | more)}}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (volt(share=6), "history.csv, line 5: the share in 2020 is 600.0%, but cannot be above 100%"),
        (volt(share=0.16), "history.csv, line 2: the shares of A in 2020 add up to 110.0%"),
        (
            volt(fleet=0.05),
            "fleet.csv, line 5: the fleet of Volt in A is 0.05 million cars, but 0.12 million were sold",
        ),
        (volt(fleet=500), "fleet.csv, line 5: .* can leave at most"),
        (volt(fuel_use=3), "fuel_use of Volt in A must be 0 for a battery car"),
        (volt(battery_size=400), "price of Volt in A is no more than that of its battery"),
        ({"steps_per_year": 1}, "substitution_speed is above steps_per_year"),
        ({"end_year": 2060}, "sales covers 2020-2050"),
        ({"policies": [{"kind": "sales_mandate", "value": 80}]}, "If you mean 80%, write 0.8"),
        ({"policies": [{"kind": "sales_mandate", "value": 0.5, "technology": "hybrid"}]}, 'for all "electric" cars'),
        ({"policies": [{"kind": "purchase_subsidy", "value": 500}]}, 'needs a "technology"'),
        ({"policies": [{"kind": "phase_out", "technology": list(CARS), "year": 2040}]}, "no kind of car is left"),
    ],
)
def test_bad_input_gets_its_place_and_cause(given, message):
    with pytest.raises(techladder.InputError, match=message):
        showroom(**given)


@pytest.mark.parametrize(("barrier", "lasting", "left"), [(-0.3, 1, -0.3), (-0.3, 0.5, -0.15), (0.3, 1, 0)])
def test_a_barrier_fades_to_its_lasting_support(barrier, lasting, left):
    def growth(**values):
        pair = {
            "Petrol": ("combustion", 0.94, *CARS["Petrol"][2:]),
            "Volt": (*CARS["Volt"][:3], CARS["Volt"][3] | values),
        }
        shared = {"battery_learning_rate": 0, "seed_share": 0, "crowding": 0, "substitution_speed": 0.1}
        volt = drive(cars=pair, shared=shared).sales_share.sel(technology="Volt")
        return np.log(volt / (1 - volt)).diff("year").isel(year=-1).item()

    fading = growth(barrier=barrier, lasting_support=lasting, barrier_fading=1)
    assert fading == pytest.approx(growth(barrier=left), abs=1e-4)


def test_calibration_finds_the_barriers_that_made_a_history():
    barriers = {"Mixed": 0.05, "Plugged": -0.1, "Volt": -0.2}
    cars = {name: (*own[:3], own[3] | {"barrier": barriers.get(name, 0)}) for name, own in CARS.items()}
    steady = {"battery_learning_rate": 0}
    shares = drive(cars=cars, shared=steady).sales_share.sel(year=slice(2020, 2024))
    history = [["technology", "unit", *map(str, range(2016, 2021))]]
    history += [[name, "1", *shares.sel(technology=name).values] for name in CARS]
    later = {name: (own[0], 0, 30 * shares.sel(technology=name)[2].item(), own[3]) for name, own in CARS.items()}
    rows = techladder.calibrate(showroom(cars=later, shared=steady, tables={"history": history})).rows
    assert {row[0]: row[3] for row in rows if row[1] == "A"} == pytest.approx(barriers, abs=0.002)
    with pytest.raises(techladder.InputError, match="some year before the start year"):
        techladder.calibrate(showroom())
