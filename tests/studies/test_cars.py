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
    assert start.fleet[2:].values == pytest.approx([19, 39], rel=0.03)
    assert start.electricity_use.sum() == pytest.approx(110, rel=0.1)  # China's distance was chosen with this in view


def test_stronger_policies_emit_less_in_every_region_and_year(cars):
    emitted = cars.data.emissions.sum("technology")
    for weaker, stronger in (
        ("current-policies", "carbon-price"),
        ("carbon-price", "net-zero"),
        ("current-policies", "national-targets"),
    ):
        assert (emitted.sel(scenario=stronger) <= 1.001 * emitted.sel(scenario=weaker) + 0.01).all()


def test_combustion_cars_never_win_sales_back(cars):
    assert cars.data.sales_share.sel(technology="Combustion").diff("year").max() < 2e-3


@pytest.mark.slow
def test_its_tables_are_those_that_the_script_derives(data_folder):
    from scripts.cars.__main__ import reference, tables
    from scripts.cars.scorecard import read

    outlook = read(data_folder)
    for name, rows in (tables(outlook) | {"countries/reference.csv": reference.derive(data_folder, outlook)}).items():
        assert (BUILT_IN / "cars" / name).read_bytes() == csv_bytes(rows), name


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


def test_coupled_energy_balances_and_nothing_is_counted_twice(coupled, power):
    data, alone = coupled.data, techladder.run(power, "current-policies").data.demand.isel(scenario=0)
    use = data.electricity_use.sum("technology")
    np.testing.assert_allclose(data.power_generation + data.power_net_imports, data.power_demand, rtol=1e-6)
    added = (use - data.counted_electricity) / 0.93
    assert (abs(data.power_demand - alone - added) <= 2e-3 * use.max("year")).all()
    same, more = added.sel(year=2040).sum("region").values / use.sel(year=2040).sum("region").values
    assert abs(same) < 0.02 and more > 0.2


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
