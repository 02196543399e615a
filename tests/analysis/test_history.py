"""Importing, calibration and hindcasts."""

import json
import logging
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import techladder
from scripts import scorecard
from techladder.present.totals import by_fuel
from tests.builders import command, edit

FUELS = ["coal", "gas", "nuclear", "hydro", "solar", "oil", "wind", "bioenergy"]
COLUMNS = [*(f"Electricity from {fuel} - TWh" for fuel in FUELS), "Other renewables excluding bioenergy - TWh"]
COAL, GAS, HYDRO, SOLAR = (COLUMNS[i] for i in (0, 1, 3, 4))


@pytest.fixture
def table():
    """Made-up countries in Our World in Data's layout. Solar gains a point a year in Spain, and none in Poland."""
    rows = []
    for year in range(2005, 2021):
        t = year - 2005
        rows += [
            ["Spain", "ESP", year, 40 - t, 30, 10, 14, 1 + t, 1, 3, 1, None],
            ["Poland", "POL", year, 150 + 2 * t, 20 + t, 0, 2, 0, 2, 4, 2, 0],
            ["Norway", "NOR", year, 0, 1, 0, 120 + t + 4 * (-1) ** t, 0, 0, 1, 0, 0],
            ["Europe", None, year, *[999] * 9],
            ["World", "OWID_WRL", year, *[9999] * 9],
        ]
    return pd.DataFrame(rows, columns=["Entity", "Code", "Year", *COLUMNS])


@pytest.fixture
def write(tmp_path):
    def write(table, name="generation.csv"):
        table.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


def by_history_alone(file, folder, rule="orders"):
    """The made-up countries, without the real ones' recent building and projects."""
    techladder.import_owid(file, folder)
    text = (folder / "study.yaml").read_text(encoding="utf-8")
    text = text.replace("investment: orders", f"investment: {rule}")
    (folder / "study.yaml").write_text(re.sub(r"(?m)^  (additions|projects):.*\n", "", text), encoding="utf-8")
    techladder.calibrate(folder).save(folder)
    return techladder.run(folder).data


def start_of(study):
    return by_fuel(techladder.run(study).data.generation.isel(scenario=0, year=0))


def test_import_takes_countries_and_groups_but_no_aggregates(table, write, tmp_path):
    done = command("import", "owid", write(table), "--out", tmp_path / "s", "--regions", "Spain", "North=POL+NOR")
    assert done.exit_code == 0
    start = start_of(tmp_path / "s")
    np.testing.assert_allclose(start.sel(fuel=["coal", "hydro"], region=["Spain", "North"]), [[25, 180], [14, 133]])
    assert techladder.import_owid(write(table)).regions == ["Spain", "Norway", "Poland"]
    assert start_of(techladder.import_owid(write(table), regions="World")).sum() == pytest.approx(100 + 225 + 133)


def test_blanks_and_late_countries_are_carried_forward_with_a_notice(table, write):
    table.loc[(table.Code == "ESP") & (table.Year == 2020), GAS] = None
    study = techladder.import_owid(write(table[(table.Code != "NOR") | (table.Year < 2020)]))
    start = start_of(study)
    assert start.sel(region="Spain", fuel="gas") == pytest.approx(30)
    assert start.sel(region="Norway", fuel="hydro") == pytest.approx(138)
    assert any("Norway, Spain" in notice and "carried forward" in notice for notice in study.notices)


def test_embers_long_layout_gives_the_same_study(table, write):
    long = table.rename(
        columns=dict(zip(COLUMNS, [*FUELS[:5], "Other Fossil", *FUELS[6:], "Other Renewables"], strict=True))
    )
    long = long.melt(["Entity", "Code", "Year"], var_name="Variable", value_name="Value").assign(Unit="TWh")
    long = pd.concat([long, long.assign(Unit="GW", Value=1), long.assign(Variable="Fossil")])
    ember = write(long.rename(columns={"Entity": "Area", "Code": "ISO 3 code"}), "ember.csv")
    studies = [techladder.import_owid(file) for file in (ember, write(table))]
    ours, plain = (study.prepared.scenarios["current-trends"].unchanged.system for study in studies)
    np.testing.assert_array_equal(ours.generation, plain.generation)
    fits = (ours.generation > 0) & (ours.generation < 8.76)
    np.testing.assert_array_equal(ours.capacity == 1, fits)
    assert any("coal in ESP" in notice and "too small" in notice for notice in studies[0].notices)


@pytest.mark.parametrize(
    ("regions", "advice"),
    [("Spian", 'Did you mean "Spain"'), ("Europe", "groups of countries"), ("ESP,X=ESP+POL", "twice")],
)
def test_a_bad_choice_of_regions_writes_nothing(table, write, tmp_path, regions, advice):
    done = command("import", "owid", write(table), "--out", tmp_path / "s", "--regions", regions)
    assert done.exit_code == 2 and advice in done.stderr and not (tmp_path / "s").exists()


def test_a_faulty_file_is_refused_with_its_line(table, write):
    with pytest.raises(techladder.InputError, match="line 82: ESP has a second row for 2005"):
        techladder.import_owid(write(pd.concat([table, table[:1]])))
    with pytest.raises(techladder.InputError, match="no column of generation in TWh for coal"):
        techladder.import_owid(write(table.drop(columns=COAL)))
    with pytest.raises(techladder.InputError, match="no column of generation in TWh for coal"):
        techladder.import_owid(write(table.rename(columns={COAL: "Electricity from coal - % of total"})))


@pytest.mark.parametrize("rule", ["shares", "orders"])
def test_calibration_continues_the_trend_and_evens_out_the_weather(table, write, tmp_path, rule):
    data = by_history_alone(write(table), tmp_path / "s", rule).isel(scenario=0)
    solar = data.sel(region="Spain", technology="Solar")
    if rule == "shares":
        gain = (100 * solar.generation / solar.demand).diff("year").sel(year=2021)
    else:  # new plant stands for half of its first year, so this is what it makes in a whole one
        gain = 2 * (solar.generation + solar.curtailment).diff("year").sel(year=2021)
    assert gain.item() == pytest.approx(1, abs=0.15)
    hydro = data.sel(region="Norway", technology="Hydro")
    use = hydro.generation / hydro.capacity
    assert use.sel(year=2021) > 1.003 * use.sel(year=2020)  # 2020 was dry


def test_calibrate_writes_an_editable_table_and_keeps_the_old_one(table, write, tmp_path):
    folder = tmp_path / "s"
    before = techladder.run(techladder.import_owid(write(table), folder)).data.generation
    fitted = (folder / "calibration.csv").read_text()
    row = next(line for line in fitted.splitlines() if line.startswith("Solar,,Spain,support"))
    edit(folder / "calibration.csv", row, "Solar,,Spain,support,-80,USD/MWh,mine,")
    assert (techladder.run(folder).data.generation - before).sel(region="Spain", technology="Solar").min() < -1
    assert command("calibrate", folder).exit_code == 0
    assert (folder / "calibration.csv").read_text() == fitted
    assert "mine" in (folder / "calibration.before-1.csv").read_text()


def test_calibrate_adds_its_table_to_a_study_without_one(table, write, tmp_path):
    techladder.import_owid(write(table), tmp_path / "s")
    edit(tmp_path / "s/study.yaml", "  calibration: calibration.csv\n", "")
    (tmp_path / "s/calibration.csv").unlink()
    command("calibrate", tmp_path / "s")
    assert "calibration" in techladder.load(tmp_path / "s").settings.tables
    assert "# real, assumed" in (tmp_path / "s/study.yaml").read_text()


def test_a_region_with_a_short_history_is_not_fitted(table, write, caplog):
    with caplog.at_level(logging.WARNING, "techladder"):
        study = techladder.import_owid(write(table[(table.Code != "POL") | (table.Year > 2018)]))
    assert "history of Poland" in caplog.text
    assert {row[2] for row in techladder.calibrate(study).rows[1:]} == {"Spain", "Norway"}


def test_a_fuel_that_was_given_up_stays_away_until_the_history_says_otherwise(table, write, tmp_path):
    folder = tmp_path / "s"
    table.loc[(table.Code == "POL") & (table.Year > 2017), GAS] = 0
    data = by_history_alone(write(table), folder)
    assert data.generation.sel(region="Poland", technology="Gas").max() == 0
    history = pd.read_csv(folder / "history.csv")
    history.loc[(history.region == "Poland") & (history.fuel == "gas"), list(filter(str.isdigit, history))] = 0
    history.to_csv(folder / "history.csv", index=False)
    assert b"industry_seed" not in techladder.calibrate(folder).csv()


def test_no_history_or_too_short_a_one_is_an_error(table, write):
    assert 'needs the table "history"' in command("calibrate", "mercure-2012").stderr
    with pytest.raises(techladder.InputError, match="too short to calibrate"):
        techladder.calibrate(techladder.import_owid(write(table[table.Year > 2018])))


def test_scores_are_as_worked_by_hand(table, write):
    scores = techladder.hindcast(write(table), origin=2012, horizon=6, countries=["ESP"]).scores()
    assert scores["baselines"] == pytest.approx({"frozen": 6, "linear": 0}, abs=1e-9)
    assert scores["by_fuel"]["solar"]["frozen"] == pytest.approx(3)
    assert sum(errors["model"] for errors in scores["by_fuel"].values()) == pytest.approx(scores["mix_error"])


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("--origin 1999 --horizon 5", "covers 2005-2020"),
        ("--origin 2018 --horizon 5", "must be 1 to 2"),
        ("--origin 2010 --horizon 0", "must be 1 to 10"),
        ("--origin 2006 --horizon 5", "too short to calibrate"),
        ("--origin 2010 --horizon 5 --countries ESP,FRA", 'no country "FRA"'),
    ],
)
def test_a_hindcast_outside_the_file_is_refused(table, write, arguments, advice):
    done = command("hindcast", write(table), *arguments.split())
    assert done.exit_code == 2 and advice in done.stderr


def test_a_hindcast_writes_its_result_and_report(table, write, tmp_path, open_page):
    done = command("hindcast", write(table), "--origin", 2012, "--horizon", 8, "--out", tmp_path / "h", "--json")
    scores, result = json.loads(done.stdout), techladder.open_result(tmp_path / "h")
    assert list(result.data.region.values) == ["POL", "NOR", "ESP"]
    xr.testing.assert_equal(techladder.run(result.study, "current-trends").data.generation, result.data.generation)
    page = open_page(tmp_path / "h/report.html")
    assert page.locator("article strong").first.inner_text() == f"{scores['mix_error']:.1f}"


def test_an_informed_hindcast_says_so_and_ignores_the_later_mix(table, write, tmp_path):
    how = ("--origin", "2012", "--horizon", "6", "--informed", "--json", "--out")
    assert json.loads(command("hindcast", write(table), *how, tmp_path / "h").stdout)["informed"] is True
    assert "carbon prices that followed" in (tmp_path / "h/report.html").read_text(encoding="utf-8")
    later = table.Year > 2012
    table.loc[later, [COAL, GAS]] = table.loc[later, [GAS, COAL]].to_numpy()
    swapped = techladder.hindcast(write(table), origin=2012, horizon=6, informed=True)
    with xr.open_dataset(tmp_path / "h/result.nc") as saved:
        assert saved.attrs["informed"] == 1
        np.testing.assert_allclose(swapped.data.generation, saved.generation, rtol=1e-6)


@pytest.mark.slow
def test_the_mix_after_the_origin_cannot_reach_the_forecast(owid, write):
    table = pd.read_csv(owid)
    later, columns = table.Year > 2013, table.columns[3:]
    mixed = (
        np.random.default_rng(0).dirichlet(np.ones(9), later.sum())
        * table.loc[later, columns].sum(axis=1).values[:, None]
    )
    reported = table.loc[later, COAL].notna().values[:, None]
    table.loc[later, columns] = np.where(reported, mixed, np.nan)
    honest, scrambled = (techladder.hindcast(file, origin=2013, horizon=10) for file in (owid, write(table)))
    xr.testing.assert_allclose(honest.data.generation, scrambled.data.generation, rtol=1e-7)
    assert scrambled.mix_error > 3 * honest.mix_error


# The baselines were computed apart from this code, from the same file.
CASES = {(2010, 10): (17.29, 15.09), (2013, 10): (18.75, 15.64), (2013, 5): (9.73, 9.01), (2018, 5): (10.07, 7.10)}


@pytest.mark.slow
def test_hindcasts_beat_the_baselines(owid):
    found = [scorecard.with_bands(owid, *case) for case in CASES]
    for hindcast, (frozen, linear) in zip(found, CASES.values(), strict=True):
        assert hindcast.baselines == pytest.approx({"frozen": frozen, "linear": linear}, abs=0.006)
        assert hindcast.mix_error < linear < frozen
        assert 0.7 <= hindcast.coverage <= 0.9
    assert 0.75 <= np.mean([hindcast.coverage for hindcast in found]) <= 0.85
    blind = np.mean([hindcast.mix_error for hindcast in found])
    informed = [scorecard.forecast(owid, *case, informed=True).mix_error.sel(forecast="model")[-1] for case in CASES]
    assert blind <= 8.0 and np.mean(informed) <= min(blind - 0.5, 7.4)


@pytest.mark.slow
def test_small_countries_beat_the_frozen_mix(owid):
    model, frozen, _ = scorecard.errors(owid, 81, 120)
    assert model <= 13.8 < frozen


def test_told_the_prices_britain_leaves_coal_and_america_turns_to_gas(owid):
    assert scorecard.shares(owid, "Britain", True)[1].sel(fuel_group="coal", year=2019) < 8
    observed, forecast = scorecard.shares(owid, "United States", True)
    assert abs(forecast - observed).sel(fuel_group="gas", year=[2016, 2019, 2023]).max() < 5


@pytest.mark.slow
def test_every_country_imports_and_runs_to_2050(owid):
    table = pd.read_csv(owid).query("Year == 2022")
    codes = table.Code[
        table.Code.str.fullmatch("[A-Z]{3}", na=False) & (table[COAL] >= 0) & (table[COLUMNS].sum(axis=1) > 0)
    ]
    data = techladder.run(techladder.import_owid(owid, regions=codes)).data
    assert data.sizes["region"] > 200
    np.testing.assert_allclose(data.generation.sum("technology") + data.net_imports, data.demand, rtol=1e-6)


@pytest.mark.slow
def test_all_makes_a_region_of_each_country(owid):
    regions = techladder.import_owid(owid, regions="All").regions
    assert len(regions) > 200 and {"Albania", "Germany"} <= set(regions) and "World" not in regions


def test_a_hindcast_names_the_longest_horizon_that_every_country_reports(table, write):
    file = write(table[(table.Code != "POL") | (table.Year <= 2018)])
    with pytest.raises(techladder.InputError, match=r"in 2020 for POL to score against\. Choose --horizon 6,"):
        techladder.hindcast(file, origin=2012, horizon=8)
