"""Trade, prices and storage in whole runs, and the tables that they are read from."""

import numpy as np
import pytest

import techladder
from tests.builders import ordered, setup_of

GAS = {"role": "flexible", "generation": 87.6, "capital_cost": 800, "fuel_cost": 50, "variable_om": 0, "lead_time": 2}
GAS |= {"emission_factor": 0.4}
SUN = {"role": "variable", "fuel": "solar", "generation": 10, "capital_cost": 400, "variable_om": 0}
SUN |= {"capacity_factor": 0.15}
LINKS = ["from", "to", "value", "unit", "year"]
IMPORTS = ["region", "year", "value", "unit"]
ABROAD = {
    "links": [LINKS, ["A", "Abroad", 1, "GW", ""]],
    "neighbours": [["neighbour", "variable", "year", "value", "unit"], ["Abroad", "price", 2020, 10, "USD/MWh"]],
}
TAXED = {"kind": "carbon_price", "region": "B", "value": 200, "from": 2021}
ENGINES = ("diffusion", "least-cost")


def pair(*policies, **tables):
    return ordered({"Gas": GAS}, years=10, regions=("A", "B"), policies=policies, tables=tables)


def results(study, engine=None):
    return techladder.run(study, engine=engine).data.isel(scenario=0)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_full_link_carries_its_capacity_all_year_from_its_date(engine):
    data = results(pair(TAXED, links=[LINKS, ["A", "B", 500, "MW", 2026]]), engine)
    expected = 0.5 * 8.76 * (data.year >= 2026)
    np.testing.assert_allclose(data.net_imports, np.outer(expected, [-1, 1]), atol=0.02)
    np.testing.assert_allclose(data.link_flow.sel(link="A to B"), expected, atol=0.02)
    np.testing.assert_allclose(data.generation.sum("technology") + data.net_imports, data.demand)
    np.testing.assert_allclose(data.import_bill.sum("region"), 0, atol=1e-9)


def test_without_links_there_is_no_trade():
    data = results(pair(TAXED))
    assert not data.net_imports.any() and "link_flow" not in data


@pytest.mark.parametrize("engine", ENGINES)
def test_a_scenarios_link_is_paid_for_by_both_ends(engine):
    data = results(pair(TAXED, {"kind": "link", "region": ["A", "B"], "value": 2, "from": 2025}), engine)
    assert (data.net_imports.sel(region="B", year=2030) > 5).all()
    # 2 GW at 1,000 USD/kW, and 3.5% of that in each year from then on.
    steps = np.diff(data.year, prepend=2019)
    upkeep = 0.035 * steps @ (data.year >= 2025).values
    assert steps @ data.link_cost.values == pytest.approx([1 + upkeep] * 2)


def test_the_start_year_has_the_observed_generation_and_net_imports():
    demand = [["region", "unit", "2020", "2030"], ["A", "TWh/yr", 82.6, 82.6], ["B", "TWh/yr", 92.6, 92.6]]
    imports = [IMPORTS, ["A", 2020, -5, "TWh/yr"], ["B", 2020, 5, "TWh/yr"]]
    data = results(pair(links=[LINKS, ["A", "B", 2, "GW", ""]], net_imports=imports, demand=demand))
    np.testing.assert_allclose(data.generation[0, :, 0], 87.6)
    np.testing.assert_allclose(data.net_imports[0], [-5, 5], atol=0.01)
    np.testing.assert_allclose(data.net_imports[1], [-5, 5], atol=0.5)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_user_sets_a_neighbours_price(engine):
    study = ordered({"Gas": GAS}, years=10, tables=ABROAD)
    dear = {"input": "neighbour_prices.Abroad", "change": "value", "value": 500, "from": 2026}
    changed = techladder.load(study, overrides={"scenarios.only.adjust": [dear]})
    assert results(study, engine).net_imports.sel(year=2030).item() == pytest.approx(8.76, rel=0.01)
    assert results(changed, engine).net_imports.sel(year=2030).item() == pytest.approx(-8.76, rel=0.05)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (["A", "A", 1, "GW", ""], "linked to itself"),
        (["A", "C", 1, "GW", ""], '"C"'),
        (["A", "B", -1, "GW", ""], "cannot be negative"),
        (["A", "B", 2000, "GW", ""], "Check the unit"),
        (["A", "B", 1, "TWh", ""], "GW"),
    ],
)
def test_a_faulty_link_is_named_with_its_line(row, said):
    with pytest.raises(techladder.InputError, match=rf"links\.csv, line 2.*{said}"):
        pair(links=[LINKS, row])


def test_solar_runs_by_day_and_earns_less_as_it_grows():
    data = results(ordered({"Gas": GAS, "Sun": SUN}, policies=[{"kind": "ban", "technology": "Battery"}])).squeeze(
        "region"
    )
    solar = data.slice_power.sel(flow="solar")
    assert solar.where(data.slice_hour == 0).max() < 0.05 * solar.where(data.slice_hour == 12).mean()
    factor = data.capture_price.sel(technology="Sun") / data.wholesale_price
    assert factor[0] > 0.85 and factor[-1] < 0.6 * factor[0] and data.zero_price_hours[-1] > 500


def test_a_battery_of_four_hours_cycles_once_a_day_where_that_always_pays():
    plants = {"Gas": GAS | {"generation": 60}, "Sun": SUN | {"generation": 40}}
    grid = {"regions": [["region", "grid"], ["A", "SAU"]]}
    stores = {"capacity": [["technology", "year", "value", "unit"], ["Battery", 2020, 0.5, "GW"]]}
    data = results(ordered(plants, years=1, tables=grid | stores)).sel(year=2020, storage="Battery")
    assert data.storage_output.item() == pytest.approx(0.5 * 4 * 365 / 1000, rel=0.01)


def test_worlds_slices_balance_and_sum_to_its_years(world):
    data = world.data
    np.testing.assert_allclose(
        data.slice_power.drop_sel(flow="demand").sum("flow"), data.slice_power.sel(flow="demand"), rtol=1e-4
    )
    yearly = (data.slice_power * data.slice_share).sum("slice") * 8.76
    np.testing.assert_allclose(yearly.sel(flow="demand"), data.demand, rtol=1e-5)
    np.testing.assert_allclose(yearly.sel(flow="imports")[:, 1:], data.net_imports[:, 1:], atol=0.01)
    np.testing.assert_allclose((data.slice_price * data.slice_share).sum("slice"), data.wholesale_price)
    assert (data.link_gross_flow <= 8.76 * data.link_capacity + 1e-9).all()
    assert (data.band_price.diff("band") <= 1e-9).all()


def test_world_starts_at_its_observed_net_imports(world):
    """France exported about 89 TWh in 2024, and Britain imported about 33."""
    start = world.data.net_imports.isel(scenario=0, year=0)
    assert start.sel(region=["France", "United Kingdom"]).values == pytest.approx([-89, 33], rel=0.1)
    np.testing.assert_allclose(start, setup_of(world.study).system.trade.net_imports[0], atol=0.5)


def test_a_country_alone_has_its_true_demand_and_its_neighbours(owid):
    """Estonia uses 8 to 9 TWh a year, and makes about two thirds of that."""
    data = techladder.run(techladder.import_owid(owid, regions=["EST"]), "current-trends").data.squeeze()
    assert 8 < data.demand[0] < 10 and data.net_imports[0] > 2 and data.sizes["link"] >= 2
    assert (data.curtailment.sum("technology") / data.demand).sel(year=slice(2040)).max() < 0.25


@pytest.mark.slow
def test_europes_prices_are_within_a_fifth_of_those_observed(data_folder):
    from scripts import market_scores

    assert np.nanmean(market_scores.hindcast_price_errors(data_folder)) < 0.2


def test_an_added_link_is_used_even_beside_one_with_a_hurdle():
    dearer = TAXED | {"value": 50}
    held = [[*LINKS, "hurdle"], ["A", "B", 1, "GW", "", 2]]
    data = results(pair(dearer, {"kind": "link", "region": ["B", "A"], "value": 0.5, "from": 2025}, links=held))
    assert data.link_flow.sel(year=2026, link=["A to B", "A to B (added)"]).values == pytest.approx([0, 4.38], abs=0.05)


def test_a_direction_is_as_the_other_before_its_first_row():
    rows = [LINKS, ["B", "A", 0.2, "GW", ""], ["A", "B", 0.5, "GW", 2026]]
    assert results(pair(TAXED, links=rows)).link_flow.sel(year=[2025, 2026]).values.ravel() == pytest.approx(
        [1.752, 4.38]
    )
