import json
import shutil

import pandas as pd
import pytest

import techladder
from tests.builders import ROOT, command, edit


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("plot_data.csv", (8, 24, 81.6)),
        ("plot_region_data.csv", (12, 12, 2.381114)),
        ("tutorial_data_aggregating_downscaling.csv", (25, 50, 307.0)),
        ("test_df.xlsx", (3, 6, 19.5)),
        ("empty_meta_sheet.xlsx", (3, 6, 19.5)),
        ("na_column.xlsx", (3, 6, 19.5)),
        ("test_SSP_database_raw_download.xlsx", (2, 4, 10.5)),
    ],
)
def test_pyams_awkward_files_read_as_its_own_tests_say(data_folder, tmp_path, name, expected):
    found = json.loads(command("import", "iamc", data_folder / "iamc" / name, "--out", tmp_path / "o", "--json").stdout)
    assert (found["series"], found["values"], found["sum"]) == pytest.approx(expected)
    assert pd.read_csv(tmp_path / "o/series.csv").iloc[:, 5:].sum().sum() == pytest.approx(expected[2])


IAMC = """Model;Scenario;Region;Variable;Unit;2020;2060
m;s;World;Emissions|CO2;Gt CO2/yr;43,0;60
m;s;World;Price|Carbon;US$2010/t CO2;10;10
m;s;World;Secondary Energy|Electricity;PJ/yr;3,6;7,2
m;s;World;Population;million;1;2
"""


def test_what_an_iamc_file_gives_works_in_studies(tmp_path):
    (tmp_path / "in.csv").write_text(IAMC)
    report = techladder.import_iamc(tmp_path / "in.csv", tmp_path / "o")
    assert "Population" in report.left[-1] and "demand.csv" in (tmp_path / "o/import.txt").read_text()
    plan = techladder.load(
        "stabilisation", overrides={"tables.baseline": str(tmp_path / "o/baseline.csv"), "end_year": 2060}
    )
    assert techladder.run(plan, "as-planned").data.baseline.sel(year=2040) == pytest.approx(51_500)
    assert pd.read_csv(tmp_path / "o/demand.csv").iloc[0].tolist()[:2] == ["World", "PJ/yr"]
    study = techladder.new_study(tmp_path / "s", ROOT / "examples/island")
    edit(study / "study.yaml", "policies:\n", (tmp_path / "o/carbon_price.yaml").read_text())
    assert "exchange_rates: {USD_2010:" in techladder.check(study)[0].message
    data = techladder.run(techladder.load(study, overrides={"exchange_rates": {"USD_2010": 1.4}})).data
    assert data.carbon_price[0].values == pytest.approx(14)


def test_a_misspelt_choice_is_an_error(tmp_path):
    (tmp_path / "in.csv").write_text(IAMC)
    done = command("import", "iamc", tmp_path / "in.csv", "--out", tmp_path / "o", "--baseline", "Emissions|C02")
    assert done.exit_code == 2 and 'Did you mean "Emissions|CO2"' in done.stderr and not (tmp_path / "o").exists()


def test_pypsa_costs_keep_their_currency_until_a_study_states_its_rate(data_folder, tmp_path):
    report = techladder.import_pypsa_costs(
        data_folder / "costs/pypsa_costs_2030.csv", tmp_path / "o", technologies=["onwind", "CCGT"], price_year=2025
    )
    rows = pd.read_csv(tmp_path / "o/parameters.csv", index_col=[0, 1]).value
    assert rows["onwind", "capital_cost"] == pytest.approx(1383.3, abs=0.05)
    assert rows["CCGT", "emission_factor"] == pytest.approx(0.198 / 0.58) and "EUR_2025" in " ".join(report.left)
    study = techladder.new_study(tmp_path / "s", ROOT / "examples/island")
    shutil.copy(tmp_path / "o/parameters.csv", study / "costs.csv")
    (study / "costs.csv").write_text(
        (study / "costs.csv").read_text().replace("CCGT", "Gas").replace("onwind", "Solar")
    )
    edit(study / "parameters.csv", "ct/kWh", "USD ct/kWh")
    changes = {"tables.calibration": "costs.csv"}
    assert "another currency" in techladder.check(study, overrides=changes)[0].message
    data = techladder.run(techladder.load(study, overrides=changes | {"exchange_rates": {"EUR_2025": 1.1}})).data
    assert data.capital_cost.sel(technology="Solar")[0, 0].item() == pytest.approx(1.1 * 1383.3, abs=0.1)


def test_a_pypsa_file_with_cases_and_undated_dollars_needs_both_settled(data_folder, tmp_path):
    arguments = ["import", "pypsa-costs", data_folder / "costs/pypsa_US_atb_costs_2025.csv", "--out", tmp_path / "o"]
    assert "--financial-case" in command(*arguments).stderr
    arguments += ["--financial-case", "market", "--scenario", "moderate"]
    assert "--price-year" in command(*arguments).stderr
    assert command(*arguments, "--price-year", 2022).exit_code == 0
