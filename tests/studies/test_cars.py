"""The study `cars`, alone and with `world`."""

import json

import numpy as np
import pandas as pd
import pytest

import techladder
from techladder.files.spreadsheet import csv_bytes
from techladder.study.model import BUILT_IN
from tests.builders import command

SHORT = {"end_year": 2040}
MANDATE = {
    "extends": "current-policies",
    "policies": [{"kind": "sales_mandate", "technology": "battery", "value": {2026: 0.3, 2030: 1}}],
}


@pytest.fixture(scope="module")
def cars():
    return techladder.run("cars")


@pytest.fixture(scope="module")
def power():
    return techladder.load("world", overrides=SHORT)


@pytest.fixture(scope="module")
def coupled(power):
    study = techladder.load("cars", overrides=SHORT | {"scenarios.mandate": MANDATE})
    return techladder.couple(study, power, scenarios=["current-policies", "mandate"])


def test_it_has_the_regions_and_scenarios_of_world(cars, power):
    assert cars.study.regions == power.regions and set(cars.study.scenarios) == set(power.scenarios)


def test_it_starts_from_what_the_iea_reports_for_the_world(cars):
    start = cars.data.sel(year=2024, scenario="current-policies").sum("region")
    assert start.sales[2:].values == pytest.approx([6.5, 11], rel=0.03)
    assert start.fleet[2:].values == pytest.approx([18, 38], rel=0.03)
    assert start.electricity_use.sum() == pytest.approx(100, rel=0.1)  # China's distance was chosen with this in view


def test_stronger_policies_emit_less_in_every_region_and_year(cars):
    emitted = cars.data.emissions.sum("technology")
    for weaker, stronger in (
        ("current-policies", "carbon-price"),
        ("carbon-price", "net-zero"),
        ("current-policies", "national-targets"),
    ):
        assert (emitted.sel(scenario=stronger) <= 1.001 * emitted.sel(scenario=weaker) + 0.01).all()


def test_it_follows_the_sales_of_2025_in_every_scenario(cars):
    electric = cars.data.sales.sel(year=2025).isel(technology=[2, 3]).sum("technology")
    shares = electric / cars.data.sales.sel(year=2025).sum("technology")
    np.testing.assert_allclose(shares.sel(region=["China", "Germany", "Canada"]), [[0.53, 0.3, 0.11]] * 4, rtol=1e-4)
    np.testing.assert_allclose(electric.sum("region"), 21, rtol=0.03)


def test_it_follows_the_laws_of_the_european_union_and_britain(cars):
    data = cars.data.sel(scenario="current-policies")
    rated, british = data.new_car_co2.sel(region="Germany"), data.sales_share.sel(region="United Kingdom")
    assert rated.sel(year=slice(2026, 2029)).max() < 93.61 and rated.sel(year=2035) < 0.01
    assert rated.sel(year=slice(2030, 2034)).values == pytest.approx(49.5, abs=0.01)
    assert british.sel(year=2026, technology="Battery electric") == pytest.approx(0.33)
    assert british.sel(year=2030, technology="Combustion") == 0


def test_combustion_cars_never_win_sales_back_in_the_forecast(cars):
    assert cars.data.sales_share.sel(technology="Combustion", year=slice(2025, None)).diff("year").max() < 2e-3


def test_the_electric_share_rises_everywhere_as_batteries_get_cheaper(cars):
    shares = cars.data.sales_share.isel(technology=[2, 3]).sum("technology").sel(year=range(2025, 2071, 5))
    assert shares.diff("year").min() > -1e-9


@pytest.mark.slow
def test_the_tables_of_all_vehicles_are_those_that_the_script_derives(data_folder):
    from scripts.cars.__main__ import MODES, read, reference, tables

    derived = {f"{mode}/{name}": rows for mode in MODES for name, rows in tables(data_folder, mode).items()}
    derived["cars/countries/reference.csv"] = reference.derive(data_folder, read(data_folder))
    assert [name for name, rows in derived.items() if (BUILT_IN / name).read_bytes() != csv_bytes(rows)] == []


def test_the_report_draws_and_the_export_adds_up(cars, tmp_path, open_page):
    cars.save(tmp_path)
    assert open_page(tmp_path / "report.html").locator("figure svg, figure canvas").count() >= 11
    table = (
        pd.read_csv(tmp_path / "iamc.csv").query("Scenario == 'net-zero' and Region == 'World'").set_index("Variable")
    )
    use = cars.data.electricity_use.sel(scenario="net-zero", year=2050).sum().item()
    assert table.loc["Final Energy|Transportation|Light-Duty Vehicle|Electricity", "2050"] == pytest.approx(
        use * 0.0036
    )


def test_a_threshold_finds_the_mandate_that_is_its_own_target():
    study = techladder.load("cars", overrides=SHORT)
    found = techladder.threshold(study, "sales_mandate", "electric_share>=0.7", year=2030, region="Japan")
    assert found.value == pytest.approx(0.7, abs=0.04)


def test_coupled_energy_balances_and_nothing_is_counted_twice(coupled, power, cars):
    data, alone = coupled.data, techladder.run(power, "current-policies").data.demand.isel(scenario=0)
    use = data.electricity_use.sum("technology")
    np.testing.assert_allclose(data.power_generation + data.power_net_imports, data.power_demand, rtol=1e-6)
    added = (use - data.counted_electricity) / 0.93
    assert (abs(data.power_demand - alone - added) <= 2e-3 * use.max("year")).all()
    uncoupled = cars.data.electricity_use.sel(scenario="current-policies", year=data.year).sum("technology")
    np.testing.assert_allclose(data.counted_electricity.isel(scenario=0), uncoupled, rtol=1e-4)
    assert added.sel(year=2040, scenario="mandate").sum() > 0.2 * use.sel(year=2040, scenario="mandate").sum()


def test_a_car_mandate_makes_grid_batteries_cheaper(coupled):
    without, mandated = coupled.data.power_battery_cost.sel(year=slice(2027, None)).values
    assert (mandated < without).all() and mandated[-1] < 0.98 * without[-1]


def test_the_cost_and_carbon_of_power_reach_the_cars(coupled):
    data = coupled.data.isel(scenario=0)
    for name in ("electricity_price", "power_price"):
        data[name] = data[name] - data[name].isel(year=0)
    np.testing.assert_allclose(data.electricity_price, data.power_price, atol=1e-9)
    share = data.generation_needed.sum("technology") / data.power_demand
    np.testing.assert_allclose(data.grid_emissions.sum("technology"), share * data.power_emissions, atol=1e-9)


def test_one_command_runs_both(tmp_path):
    done = command("couple", "--scenario", "net-zero", "--set", "end_year=2030", "--out", tmp_path, "--json")
    last = json.loads(done.stdout)["summary"][-1]
    assert techladder.open_result(tmp_path).data.joint_emissions.sel(year=2030).sum() == pytest.approx(
        last["joint_emissions"]
    )
    assert "Joint emissions" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "has no region" in command("couple", "--power", "mercure-2012").stderr


def test_the_sectors_and_the_rest_make_up_a_regions_whole_co2(coupled):
    germany = coupled.data.sel(region="Germany", year=2024).isel(scenario=0)
    assert germany.joint_emissions + germany.unmodelled_emissions == pytest.approx(640, rel=0.03)  # in 2021


def test_charging_at_midday_needs_less_firm_plant_and_wastes_less_sun_than_in_the_evening(power):
    def charging(evening):
        timing = {"parameters.evening_charging": evening, "parameters.midday_charging": 1 - evening}
        cars = techladder.load("cars", overrides=SHORT | timing)
        return techladder.couple(cars, power, scenarios="current-policies").data.sel(year=2040).squeeze()

    evening, midday = charging(1), charging(0)
    sunny = ["China", "United States", "India", "Oceania", "Middle East"]  # elsewhere a winter noon can be hardest
    assert (midday.power_firm_need < evening.power_firm_need).sel(region=sunny).all()
    assert midday.power_curtailment.sum() < evening.power_curtailment.sum()
