"""Any country by its name, and studies that follow each region's observations as far as they go."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import techladder
from scripts import scorecard, starts
from scripts.countries.sources import GENERATION
from techladder.cli import app
from techladder.models.power.countries import named
from techladder.models.power.countries.template import FOLDER
from techladder.models.power.countries.trust import trust_of

COLUMNS = {"hydro": "Hydropower", "other": "Other renewables"}


@pytest.fixture(scope="module")
def vietnam():
    return techladder.run("Vietnam")


@pytest.fixture(scope="module")
def newest(data_folder):
    return data_folder / GENERATION


def published(file, country, year, fuels):
    row = pd.read_csv(file).set_index(["Entity", "Year"]).loc[country, year]
    return np.nan_to_num([row[COLUMNS.get(fuel, fuel.capitalize())] for fuel in fuels])


def by_fuel(data, region, year):
    return data.generation.isel(scenario=0).sel(region=region, year=year).groupby("fuel").sum()


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        *[(name, "VNM") for name in ("Vietnam", "viet nam", "VNM", "vnm", " VIETNAM ")],
        *[("south-africa", "ZAF"), ("UK", "GBR"), ("Britain", "GBR"), ("Côte d’Ivoire", "CIV"), ("Türkiye", "TUR")],  # noqa: RUF001
        *[("Czech Republic", "CZE"), ("UAE", "ARE"), ("Korea", "KOR"), ("DR Congo", "COD"), ("Kosovo", "XKX")],
    ],
)
def test_names_are_taken_as_people_type_them(typed, code):
    assert named.find(typed) == code


@pytest.mark.parametrize(
    ("typed", "meant"), [("Vietnamm", "Vietnam"), ("Phillipines", "Philippines"), ("wrld", "world")]
)
def test_a_near_miss_gets_a_suggestion(typed, meant):
    with pytest.raises(techladder.InputError, match=f'Did you mean "{meant}"'):
        techladder.load(typed)


def test_a_country_starts_from_its_newest_published_year(vietnam, newest):
    made = by_fuel(vietnam.data, "Vietnam", 2025)
    assert vietnam.data.year[0] == 2025
    np.testing.assert_allclose(made, published(newest, "Vietnam", 2025, made.fuel.values), rtol=1e-3)


def test_it_tells_wind_and_solar_apart_and_has_no_sea_without_a_coast(vietnam):
    apart = ["Onshore wind", "Offshore wind", "Utility solar", "Rooftop solar"]
    assert (vietnam.data.capacity.sel(technology=apart).isel(year=0) > 0.5).all()
    assert (
        "Offshore wind" not in techladder.run(techladder.load("Zambia", overrides={"end_year": 2027})).data.technology
    )


def test_a_folder_of_that_name_comes_first_and_a_copy_gives_the_same(vietnam, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    techladder.new_study("Vietnam", "Vietnam")
    np.testing.assert_allclose(techladder.run("Vietnam").data.generation, vietnam.data.generation, atol=1e-6)
    text = (tmp_path / "Vietnam/study.yaml").read_text(encoding="utf-8")
    (tmp_path / "Vietnam/study.yaml").write_text(text.replace("end_year: 2050", "end_year: 2040"), encoding="utf-8")
    assert techladder.load("Vietnam").settings.end_year == 2040


def test_a_file_based_on_a_country_brings_its_own_demand(tmp_path):
    (tmp_path / "plan.yaml").write_text("based_on: kenya\nname: plan\ntables: {demand: demand.csv}\n")
    now = techladder.run(techladder.load("Kenya", overrides={"end_year": 2030})).data.demand.values[0, 0, 0]
    (tmp_path / "demand.csv").write_text(f"region,unit,2025,2050\nKenya,TWh/yr,{now},100\n")
    assert techladder.run(tmp_path / "plan.yaml").data.demand.values[0, -1, 0] == pytest.approx(100)


def test_calibrating_it_again_keeps_its_trends_and_answers_a_new_cost(vietnam):
    def fitted(study):
        rows = techladder.calibrate(study).rows[1:]
        return {(row[0], row[3]): float(row[4]) for row in rows}

    shipped = {(row[0], row[3]): row[4] for row in named._calibration(named.start_of("VNM"))[1:]}
    assert fitted(vietnam.study) == pytest.approx(shipped, abs=0.01)
    dearer = fitted(techladder.load("Vietnam", overrides={"parameters.capital_cost.Onshore wind": 3000}))
    assert dearer["Onshore wind", "support"] > shipped["Onshore wind", "support"] + 5
    assert dearer["Onshore wind", "start_pace"] == shipped["Onshore wind", "start_pace"]


def test_the_report_says_how_far_to_trust_it(vietnam, tmp_path):
    vietnam.save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "observed up to 2025" in page and "for a linear trend" in page and "Borrowed from" in page
    assert "cannot carry a forecast" not in page


def test_a_country_at_war_says_so_at_the_top(tmp_path):
    arguments = ["run", "Ukraine", "--set", "end_year=2030", "--json", "--out", str(tmp_path)]
    assert "statistics end in 2022" in json.loads(CliRunner().invoke(app, arguments).stdout)["notices"][0]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("cannot carry a forecast") < page.index("<h2>")


def test_a_gap_in_the_statistics_of_capacity_closes_no_dam_or_wind_farm():
    data = techladder.run(techladder.load("Ukraine", overrides={"end_year": 2027}), "current-trends").data
    capacity = data.capacity.sel(technology=["Hydro", "Onshore wind"]).squeeze()
    assert (capacity.sel(year=2027) > 0.9 * capacity.sel(year=2024)).all()


def test_the_first_outlook_expects_the_extensions_and_rivals_that_later_ones_do():
    data = techladder.run(techladder.load("United States", overrides={"end_year": 2028}), "current-trends").data
    first, second = data.capacity_price.squeeze().values[:2]
    assert first == pytest.approx(second, rel=0.25)


def test_the_world_has_a_record_for_every_region(world):
    found = trust_of(world.study)
    assert set(found) == {"All regions", *world.study.regions} and not any(each.warnings for each in found.values())
    assert "up to 2025" in found["China"].evidence[0] and "up to 2024" in found["Indonesia"].evidence[0]


def test_the_world_begins_in_2024_and_follows_2025_where_it_is_published(world, newest):
    assert world.data.year[0] == 2024
    for region in ("China", "United States", "India", "Japan", "Germany", "France", "United Kingdom", "Brazil"):
        for year in (2024, 2025):
            made = by_fuel(world.data, region, year)
            seen = published(newest, region, year, made.fuel.values)
            assert abs(made - seen).sum() < 0.005 * seen.sum(), (region, year)
    assert world.data.demand.sel(region="Indonesia")[0, 1] > 1.03 * world.data.demand.sel(region="Indonesia")[0, 0]


def test_an_import_follows_those_that_report_and_forecasts_the_others(newest):
    data = techladder.run(techladder.import_owid(newest, regions="Turkey,Saudi Arabia"), "current-trends").data
    made = by_fuel(data, "Turkey", 2025)
    seen = published(newest, "Turkey", 2025, made.fuel.values)
    assert data.year[0] == 2024 and abs(made - seen).sum() < 0.005 * seen.sum()
    assert by_fuel(data, "Saudi Arabia", 2025).sum() > 1.01 * by_fuel(data, "Saudi Arabia", 2024).sum()
    solar = data.capacity_additions.isel(scenario=0).sel(region="Saudi Arabia", technology="Solar", year=2025)
    assert solar == pytest.approx(named_figure("SAU", "solar"), rel=1e-3)


def named_figure(code, kind):
    table = pd.read_csv(FOLDER / "figures/next_additions.csv").set_index(["place", "kind"])
    return table.mw[code, kind] / 1000


def test_a_policy_in_the_followed_year_still_acts():
    price = {"scenarios.current-policies.policies": [{"kind": "carbon_price", "value": 100, "from": 2025}]}
    plain, priced = (
        techladder.run(techladder.load("world", overrides={"end_year": 2026} | more), "current-policies").data.emissions
        for more in ({}, price)
    )
    assert priced.sel(year=2026).sum() < 0.95 * plain.sel(year=2026).sum()


def test_the_forecast_of_2025_beats_both_baselines(newest):
    header, (weighted, _) = scorecard.newest_year(newest)
    assert header[0] == "91 countries in 2025" and float(weighted[1]) < min(map(float, weighted[2:]))


def test_the_shipped_starts_are_small_and_are_what_the_script_derives(newest):
    assert sum(file.stat().st_size for file in (FOLDER / "starts").iterdir()) < 500_000
    for code in ("JPN", "IDN", "UKR"):
        start, history = starts.start_of(scorecard.generation(newest), code)
        shipped = {(row[0], row[3]): row[4] for row in named._calibration(start)[1:]}
        assert start == named.start_of(code)
        assert {(t, p): value for _, t, p, value in starts.calibration_of(start, history)} == pytest.approx(shipped)


@pytest.mark.slow
@pytest.mark.parametrize("part", range(2))
def test_every_country_runs_without_a_nan(part):
    assert len(named.names()) > 200
    for name in named.names()[part::2]:
        data = techladder.run(name, "current-trends").data
        own = [key for key in data.data_vars if not key.startswith("observed")]
        assert all(np.isfinite(data[key]).all() for key in own), name
