"""How `world`, and single countries, respond to carbon prices from 0 to 1,000 USD/t and to a ban on new coal."""

import numpy as np
import pytest
from scipy.stats import weibull_min

import techladder
from tests.builders import setup_of

PRICES = (0, 10, 25, 50, 100, 200, 300, 500, 1000)
START = 2026


def responses(study):
    added = {"input": "policies.carbon_price", "change": "shift", "from": START}
    scenarios = {str(price): {"adjust": [added | {"value": price}]} for price in PRICES}
    scenarios["ban"] = {"policies": [{"kind": "ban", "technology": "Coal", "from": START}]}
    return techladder.run(techladder.load(study, overrides={"scenarios": scenarios}))


@pytest.fixture(scope="module", params=["world", "IND", "USA", "POL", "ZAF"])
def result(request):
    if request.param == "world":
        return responses("world")
    return responses(techladder.import_owid(request.getfixturevalue("owid"), regions=[request.param]))


@pytest.fixture(scope="module")
def data(result):
    return result.data


def wind_and_solar(data, scenario):
    """What is built, so before curtailment."""
    offered = (data.generation + data.curtailment).sel(scenario=scenario, year=2035)
    return offered.where(data.fuel.isin(["wind", "solar"])).sum().item()


def test_a_higher_price_never_raises_emissions_in_any_year(data):
    emissions = data.emissions.sum(["region", "technology"]).sel(scenario=list(map(str, PRICES)))
    assert emissions.diff("scenario").max() < 5


def test_a_high_price_builds_more_than_a_middling_one(data):
    assert wind_and_solar(data, "300") > 1.05 * wind_and_solar(data, "100")
    assert wind_and_solar(data, "1000") > wind_and_solar(data, "300")


def test_a_high_price_cuts_more_than_a_ban_in_every_region(data):
    """A region may burn gas for a neighbour that burnt coal, so further exports count as if from gas, at 0.37 t/MWh."""
    exported = (data.net_imports.sel(scenario="ban") - data.net_imports).cumsum("year").clip(0)
    emitted = (data.cumulative_emissions.sum("technology") - 0.37 * exported).sel(year=[2035, 2050])
    assert (emitted.sel(scenario="300") < emitted.sel(scenario="ban")).all()


@pytest.mark.parametrize("scenario", ["300", "1000", "ban"])
def test_five_years_on_no_unabated_coal_is_built(data, scenario):
    assert data.capacity_additions.sel(scenario=scenario, technology="Coal", year=slice(START + 5, None)).max() < 0.01


def test_a_ban_makes_old_coal_run_harder_wherever_it_bites(data):
    """Region by region, since the world's mean also moves with where the coal stands."""
    coal = data.sel(technology="Coal", year=2035)
    coal = coal.isel(region=(coal.capacity.sel(scenario="ban") > 0).values)
    load_factor = coal.generation / coal.capacity
    change = load_factor.sel(scenario="ban") / load_factor.sel(scenario="0")
    bites = coal.capacity.sel(scenario="ban") < 0.9 * coal.capacity.sel(scenario="0")
    assert (change > np.where(bites, 1.0, 0.99)).all()


def test_no_industry_builds_more_than_twice_its_record(data):
    """An old fleet's renewal counts as a record, and a new industry may start with a fiftieth of mean demand."""
    built = data.capacity_additions  # listed projects are lumps, and have arrived by 2031
    record = np.maximum(built.cumulative("year").max(), data.capacity / 25).shift(year=1)
    assert (built - 2 * record - 0.02 * data.demand / 8.76).sel(year=slice(2031, None)).max() <= 0


def test_generation_meets_demand_within_what_the_fleet_can_make(data):
    np.testing.assert_allclose(data.generation.sum("technology") + data.net_imports, data.demand, rtol=1e-9)
    stood = data.capacity + data.retirements / 2  # plant closes at mid-year
    assert (data.generation <= stood * 8.76 * (1 + 1e-9) + 1e-9).all() and data.generation.min() >= 0


def test_no_fleet_grows_by_more_than_is_built(data):
    assert (data.capacity.diff("year") - data.capacity_additions).max() < 1e-8


def survival(values, technology, region):
    """By age: SciPy's Weibull law, but that very old plant goes no faster than plant can close."""
    shape, lifetime = values["retirement_shape"][technology, region], values["lifetime"][technology, region]
    law, ages = weibull_min(shape, scale=lifetime / weibull_min(shape).mean()), np.arange(-1, 120)
    rates = np.minimum(-np.diff(law.logsf(ages)), values["fastest_closure"][0, region])
    return lambda age: np.interp(age, ages[1:], np.exp(-np.cumsum(rates)))


def test_wind_and_solar_retire_as_their_ages_say(result):
    """What has worn out by 2045 lies between the sums for 2044 and 2046, wherever in the year plant opens or closes."""
    system, data = setup_of(result.study).system, result.data.sel(scenario="0", year=slice(None, 2045))
    old, start = system.stock.cohorts, system.years[0]
    for t in np.flatnonzero(data.fuel.isin(["wind", "solar"])):
        worn, own = np.zeros(2), data.isel(technology=t, year=slice(1, None))
        for r in range(data.sizes["region"]):
            left, here = survival(system.values, t, r), (old.technology == t) & (old.region == r)
            for n, end in enumerate((2044, 2046)):
                worn[n] += old.capacity[here] @ (1 - left(end - old.built[here]) / left(start - old.built[here]))
                worn[n] += own.capacity_additions.values[:, r] @ (1 - left(end - own.year.values))
        assert worn[0] <= (own.retirements - own.early_retirements).sum() <= worn[1], own.technology.item()
