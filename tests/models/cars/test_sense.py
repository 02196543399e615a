"""The Outlook's totals and gaps, and the common IAMC names of cars."""

import re

import pandas as pd
import pytest

import techladder
from techladder.errors import Problems
from techladder.models.cars.countries.outlook import read_outlook
from techladder.models.cars.countries.sense import note_doubts
from techladder.study.countries import country_code
from tests.models.cars.showroom import showroom


def rows(country="Portugal", last=2025):
    """Of 200,000 cars a year, 3% plug in in 2020, and 3 points more each year. Two thirds are battery cars."""
    found = {}
    for year in range(2020, last + 1):
        n = year - 2019
        own = {("sales", "BEV"): 4000 * n, ("sales", "PHEV"): 2000 * n, ("sales", "EV"): 6000 * n}
        own["sales share", "EV"] = 3 * n
        found |= {(country, year, *key): value for key, value in own.items()}
    return found


@pytest.fixture
def write(tmp_path):
    def write(values):
        lines = ["region_country,category,parameter,mode,powertrain,year,unit,value"]
        for (country, year, what, powertrain), value in values.items():
            unit = "percent" if "share" in what else "Vehicles"
            if value is not None:
                lines.append(f"{country},Historical,EV {what},Cars,{powertrain},{year},{unit},{value}")
        (tmp_path / "ev.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "ev.csv"

    return write


def read(file):
    problems = Problems()
    outlook = read_outlook(file, country_code, problems)
    note_doubts(outlook, outlook.reporting(outlook.years[-1]), problems)
    return outlook, " ".join(problems.notices)


def sales(year, **values):
    return {("Portugal", year, "sales", powertrain): value for powertrain, value in values.items()}


def test_totals_are_not_counted_beside_their_parts(write):
    study = techladder.import_gevo(write(rows()))
    start = techladder.run(study, "current-policies").data.sel(year=2025).squeeze()
    assert start.sales_share.values[2:] == pytest.approx([0.06, 0.12])
    assert start.sales.sum() == pytest.approx(0.2) and study.notices == []


def test_a_total_gives_the_powertrain_that_is_missing(write):
    outlook, said = read(write(rows() | sales(2025, BEV=None)))
    assert outlook.markets.battery_sales["Portugal", 2025] == pytest.approx(0.024) and said == ""


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        (sales(2025, EV=50_000), "line 24: Portugal: the total of EV sales in 2025 is 50,000, but .* 36,000"),
        (sales(2025, BEV=8000, PHEV=4000, EV=12_000), "in 2025 is 67% below that of 2024.*--year 2024"),
        (sales(2025, BEV=18_000, PHEV=9000, EV=27_000), "in 2025 is 25% below"),
        ({("Portugal", 2025, "sales share", "EV"): 0.18}, "line 25: .* in 2025 is 100.0 times"),
        (sales(2022, BEV=12, PHEV=6, EV=18), "in 2022 is 99.9% below"),
        (sales(2020, BEV=None, EV=None), "BEV has no sales in 2020"),
        (sales(2025, PHEV=None, EV=None), "PHEV has no sales in 2025"),
        ({("Portugal", 2022, "sales share", "EV"): None}, "2022 lacks sales or their share"),
    ],
)
def test_a_doubtful_row_is_named(write, changed, said):
    assert re.search(said, read(write(rows() | changed))[1])


def test_the_start_year_is_that_of_the_countries_asked_for(write):
    file = write(rows() | rows("Spain", last=2024) | rows("Atlantis") | rows("World"))
    assert techladder.import_gevo(file, regions="ESP").settings.start_year == 2024
    assert "--year 2025 is available" in " ".join(techladder.import_gevo(file, regions="ESP,PRT").notices)
    said = " ".join(techladder.import_gevo(file).notices)
    assert 'unknown: "Atlantis".' in said and "in 2025: Spain" in said


def test_a_fault_of_many_rows_is_named_once(write):
    file = write({(*key[:3], key[3].replace("PHEV", "HEV")): value for key, value in rows().items()})
    with pytest.raises(techladder.InputError) as error:
        techladder.import_gevo(file)
    assert str(error.value).count("unknown powertrain") == 1 and "lines 7, 11, 15, 19, 23." in str(error.value)
    assert len(error.value.problems) == 6


def test_the_edition_of_2026_imports(data_folder):
    study = techladder.import_gevo(data_folder / "2025/iea_gevo_2026.xlsx", regions="DEU,CHN,NOR")
    start = techladder.run(study, "current-policies").data.sel(year=2025, region="DEU").squeeze()
    # Germany's register has 545,142 battery cars in 2025, and the IEA gives two digits.
    assert start.sales.sel(technology="Battery electric") == pytest.approx(0.545, rel=0.04)
    assert "Check" not in " ".join(study.notices)


def test_a_slip_in_a_studys_sales_is_named():
    drivers = [["driver", "unit", "2020", "2021", "2050"], ["sales", "million cars/yr", 2, 0.6, 2]]
    drivers += [["fuel_price", "USD/l", 1, 1, 1], ["electricity_price", "USD/MWh", 200, 200, 200]]
    drivers += [["grid_intensity", "g CO2/kWh", 400, 400, 0]]
    (notice,) = showroom(tables={"drivers": drivers}).notices
    assert "line 2: sales in 2021 is 70% below that of 2020" in notice


def test_the_export_has_the_common_names_beside_our_own(tmp_path):
    techladder.run(showroom([{"kind": "carbon_price", "value": 40}], end_year=2022)).save(tmp_path)
    table = pd.read_csv(tmp_path / "iamc.csv").query("Region == 'World'").set_index("Variable", verify_integrity=True)
    expected = {"": (2, 29.8), "|Battery-Electric": (0.12, 0.5), "|Plug-in Hybrid": (0.08, 0.3)}
    expected |= {"|Internal Combustion": (1.8, 29), "|Petrol": (1.6, 27)}
    for name, values in expected.items():
        found = table.loc[[f"{root}|Transportation|Light-Duty Vehicle{name}" for root in ("Sales", "Stocks")]]
        assert found["2020"].tolist() == pytest.approx(values) and set(found.Unit) == {"million"}
    assert table.loc[["Price|Carbon", "Price|Carbon|Demand|Transportation"], "2022"].tolist() == pytest.approx([40, 40])
