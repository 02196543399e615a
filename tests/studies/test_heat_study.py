"""The study `heat`, alone and with `world`."""

import numpy as np
import pandas as pd
import pytest

import techladder
from techladder.files.spreadsheet import csv_bytes
from techladder.study.model import BUILT_IN

SHORT = {"end_year": 2040}


@pytest.fixture(scope="module")
def heat():
    return techladder.run(techladder.load("heat", overrides={"end_year": 2050}))


def test_it_starts_from_what_eurostat_reports_for_germany(heat, tmp_path):
    start = heat.data.sel(region="Germany", year=2023, scenario="current-policies")
    pumps = start.sel(technology="Heat pump")
    assert start.gas_use.sum() == pytest.approx(0.646155, rel=1e-3)
    assert (pumps.useful_heat - pumps.energy_use) * 3600 == pytest.approx(70_901, rel=1e-3)
    heat.save(tmp_path)
    table = pd.read_csv(tmp_path / "iamc.csv").query("Scenario == 'net-zero' and Region == 'Germany'")
    assert table.set_index("Variable")["2023"]["Final Energy|Residential|Space Heating|Gases"] == pytest.approx(
        0.646, rel=1e-3
    )
    assert "scenarios only" in (tmp_path / "report.html").read_text(encoding="utf-8") and not heat.notices


def test_stronger_policies_emit_less_in_every_country_and_year(heat):
    emitted = heat.data.emissions.sum("technology")
    for weaker, stronger in (("current-policies", "carbon-price"), ("carbon-price", "net-zero")):
        assert (emitted.sel(scenario=stronger) <= 1.001 * emitted.sel(scenario=weaker) + 0.01).all()


def test_without_new_policy_only_heat_pumps_gain(heat):
    shares = heat.data.sales_share.sel(scenario="current-policies")
    gained = shares.sel(year=2050) - shares.sel(year=2023)
    assert gained.sel(technology="Heat pump").min() > 0 and gained.drop_sel(technology="Heat pump").max() < 0.01


def test_heat_pumps_raise_the_need_for_firm_plant_more_than_the_same_demand_at_any_time():
    ban = {"extends": "current-policies", "policies": [{"kind": "sales_mandate", "value": 1, "from": 2026}]}
    study, power = (
        techladder.load("heat", overrides=SHORT | {"scenarios.pumps": ban}),
        techladder.load("world", overrides=SHORT),
    )
    data = techladder.couple(study, power, scenarios=["current-policies", "pumps"]).data
    assert data.year[0] == 2024 and sorted(data.region.values) == ["France", "Germany", "Rest of EU", "Rest of Europe"]
    germany = data.sel(region="Germany", year=2040)
    more = germany.diff("scenario").squeeze()
    np.testing.assert_allclose(more.power_demand, more.sector_electricity_use / 0.93, rtol=0.01)
    assert more.power_firm_need > 1.3 * more.power_demand / 8.76 > 0


@pytest.mark.slow
def test_its_tables_are_those_that_the_script_derives(data_folder):
    from scripts.heat.__main__ import prices, tables

    derived = tables(data_folder) | {"countries/prices.csv": prices(data_folder)}
    assert [name for name, rows in derived.items() if (BUILT_IN / "heat" / name).read_bytes() != csv_bytes(rows)] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("origin", "countries", "errors"), [(2017, 12, [4.5, 2.8, 1.8, 1.8]), (2019, 17, [3.6, 2.2, 1.5, 1.6])]
)
def test_the_hindcast_has_the_baselines_worked_out_apart_and_beats_a_line(origin, countries, errors, data_folder):
    from scripts.heat.scorecard import hindcast

    found = hindcast(data_folder, origin)
    assert len(found["countries"]) == countries and list(found["baselines"].values()) == pytest.approx(errors, abs=0.06)
    assert found["share_error"] < found["baselines"]["linear"]
