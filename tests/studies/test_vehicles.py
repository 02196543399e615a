"""The studies `vans`, `trucks` and `two-wheelers`, and a class that a user adds."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import techladder
from tests.builders import command
from tests.models.cars.showroom import CARS, DRIVERS, showroom

# The world's electric sales in millions, in 2024 and 2025, and its electric fleet in 2024 (Global EV Outlook 2026).
REPORTED = {"vans": (0.3, 0.43, 1.1), "trucks": (0.21, 0.44, 0.63), "two-wheelers": (9.5, 11, 78)}


@cache
def result(name):
    return techladder.run(techladder.load(name, overrides={"end_year": 2050}))


@pytest.mark.parametrize("name", REPORTED)
def test_it_has_the_regions_and_scenarios_of_cars_and_starts_as_the_iea_reports(name):
    study, data, cars = result(name).study, result(name).data, result("cars").study
    assert study.regions == cars.regions and study.scenarios == cars.scenarios and not result(name).notices
    electric = data.isel(scenario=0, technology=data.powertrain == "battery").sum(["region", "technology"])
    assert [*electric.sales[:2].values, electric.fleet[0]] == pytest.approx(REPORTED[name], rel=0.05)
    assert "scenarios only" in study.settings.description


@pytest.mark.parametrize("name", REPORTED)
def test_stronger_policies_emit_less_in_every_region_and_year(name):
    emitted = result(name).data.emissions.sum("technology")
    for weaker, stronger in (("current-policies", "carbon-price"), ("carbon-price", "net-zero")):
        assert (emitted.sel(scenario=stronger) <= 1.001 * emitted.sel(scenario=weaker) + 0.01).all()


def test_gas_takes_a_quarter_of_chinas_heavy_trucks_and_burns_no_oil():
    gas = result("trucks").data.sel(region="China", technology="Heavy gas", year=2025).isel(scenario=0)
    assert gas.segment_share == pytest.approx(198_676 / 800_900, abs=0.01)
    assert gas.oil_use == 0 and gas.emissions / gas.gas_use == pytest.approx(56.1, rel=0.01)


def test_chinas_gas_trucks_do_not_spread_to_regions_that_show_no_such_trend():
    gas = result("trucks").data.segment_share.sel(scenario="current-policies", technology="Heavy gas")
    assert gas.drop_sel(region="China").sel(year=2035).max() < 0.05


def test_plug_in_hybrids_give_way_to_battery_cars_that_cost_less_to_own():
    data = result("cars").data.sel(scenario="current-policies", year=2050)
    cost, share = (
        each.sel(technology=["Plug-in hybrid", "Battery electric"]) for each in (data.ownership_cost, data.sales_share)
    )
    cheaper = cost.isel(technology=1) < 0.85 * cost.isel(technology=0)
    assert cheaper.sum() > 3 and (share.diff("technology").squeeze() > 0)[cheaper].all()


def test_deaths_and_imports_follow_the_fuel_that_is_burnt():
    data = result("cars").data.sel(scenario="net-zero")
    assert (
        data.deaths.sel(technology="Battery electric").max()
        == data.fuel_imports.sel(technology="Battery electric").max()
        == 0
    )
    japan = data.sel(region="Japan", technology="Combustion")
    bill = japan.oil_use / 0.0335 * 0.75  # billion litres, at the study's price
    assert 0.95 < (japan.fuel_imports / bill).min() <= (japan.fuel_imports / bill).max() <= 1 + 1e-9
    assert data.deaths.sel(year=2050).sum() < 0.3 * data.deaths.sel(year=2024).sum()


def test_segments_that_share_no_learning_run_as_they_would_alone():
    both = {f"{segment} {name}": own for segment in ("Small", "Large") for name, own in CARS.items()}
    drivers = [["", "", name, unit, value, value] for name, (value, unit) in DRIVERS.items()]
    drivers += [["A", segment, "sales", "million cars/yr", 2, 2] for segment in ("small", "large")]
    tables = {
        "technologies": [["technology", "powertrain", "segment"], *([n, own[0], n[:5]] for n, own in both.items())],
        "drivers": [["region", "segment", "driver", "unit", "2020", "2050"], *drivers],
    }
    mandate, steady = {"kind": "sales_mandate", "value": {2030: 0.9}}, {"battery_learning_rate": 0}
    study = showroom([mandate | {"technology": "large electric"}], cars=both, shared=steady, tables=tables)
    alone = [techladder.run(showroom(policies, shared=steady)).data.emissions for policies in ([], [mandate])]
    np.testing.assert_allclose(techladder.run(study).data.emissions, np.concatenate(alone, axis=-1))


def test_a_user_adds_buses_by_rows_alone(tmp_path):
    folder = tmp_path / "study"
    assert command("new", folder, "--from", "trucks").exit_code == 0
    regions, buses = result("trucks").study.regions, {"Diesel bus": (95, 0.12), "Electric bus": (5, 0.002)}

    def add(name, rows):
        table = pd.read_csv(folder / f"{name}.csv", dtype=str)
        pd.concat([table, pd.DataFrame(rows)]).to_csv(folder / f"{name}.csv", index=False)

    add(
        "technologies",
        {"technology": list(buses), "powertrain": ["combustion", "battery"], "segment": "buses", "iamc": "Bus"},
    )
    given = [(bus, *row) for bus in buses for row in (("price", 3e5, "USD/vehicle"), ("distance", 5e4, "km/yr"))]
    given += [("Diesel bus", "fuel_use", 40, "l/100km"), ("Electric bus", "battery_size", 300, "kWh")]
    given += [("Electric bus", "electricity_use", 120, "kWh/100km")]
    add("parameters", pd.DataFrame(given, columns=["technology", "parameter", "value", "unit"]))
    for bus, (share, fleet) in buses.items():
        add("history", {"region": regions, "technology": bus, "unit": "%", "2020": share, "2024": share})
        add("fleet", {"region": regions, "technology": bus, "unit": "million vehicles", "2024": fleet})
    add(
        "drivers",
        {
            "driver": "sales",
            "region": regions,
            "segment": "buses",
            "unit": "million vehicles/yr",
            "2024": 0.01,
            "2100": 0.01,
        },
    )
    assert command("calibrate", folder).exit_code == 0
    assert command("run", folder, "--scenario", "net-zero", "--out", tmp_path / "out").exit_code == 0
    table = pd.read_csv(tmp_path / "out/iamc.csv").query("Region == 'World'").set_index("Variable")
    sold = table.loc["Sales|Transportation|Bus|Battery-Electric"]
    assert [sold["2024"], sold["2050"]] == pytest.approx([0.01, 0.2])
