"""What every reader shares: names in any case, a fault named once, wrapped rows, and slips of unit."""

import pytest

import techladder
from techladder import curve
from techladder.errors import Place, Problems
from techladder.study.tables.files import read_table
from tests.builders import small


def test_choices_match_in_any_letter_case():
    changes = {"engine": "DIFFUSION", "power.dispatch": "Fixed", "power.supply_curves": "HIGH"}
    settings = techladder.load("Mercure-2012", overrides=changes | {"diffusion.investment": "Shares"}).settings
    assert (settings.engine, settings.diffusion.investment) == ("diffusion", "shares")
    assert (settings.power.dispatch, settings.power.supply_curves) == ("fixed", "high")
    result = techladder.run(small({"P": {"generation": 1}}, years=2), engine="Diffusion")
    assert result.data.attrs["engine"] == "diffusion"


def test_a_fault_that_many_rows_share_is_named_once():
    rows = [["year", "value", "unit"], *([year, f"{year} or so", "TWh"] for year in range(2020, 2051))]
    with pytest.raises(techladder.InputError) as error:
        small({"P": {"generation": 1}}, tables={"demand": [*rows, [2051, 1, "furlongs"]]})
    said = str(error.value)
    assert said.count("is not a number") == 1 and "Likewise in lines 3, 4, 5, 6, 7, 8, 9, 10 and 22 more." in said
    assert "has 2 problems" in said and "furlongs" in said and len(error.value.problems) == 32


def test_notices_are_joined_only_where_they_say_the_same():
    problems = Problems()
    for line in range(1, 6):
        problems.notice(f"{Place('a.csv', line)} has no value.")
        problems.notice(f"{Place('a.csv', line)}: {line} GW is cancelled.")
    assert problems.notices[0] == "a.csv, line 1 has no value. Likewise in lines 2, 3, 4, 5."
    assert len(problems.notices) == 6


@pytest.mark.parametrize("header", ["name,year,value", '"name,year,value"'])
def test_rows_that_are_wrapped_in_quotes_are_split(tmp_path, header):
    (tmp_path / "t.csv").write_text(f'"Costs, by year, in USD"\n{header}\n"""A, B"",2020,1"\n"C,2021,2"\n')
    assert [cells for _, cells in read_table(tmp_path / "t.csv").rows] == [
        ("Costs, by year, in USD",),
        ("name", "year", "value"),
        ("A, B", "2020", "1"),
        ("C", "2021", "2"),
    ]


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ({2020: 10, 2021: 3, 2050: 12}, "line 3: demand in A in 2021 is 70% below that of 2020"),
        ({2020: 10, 2050: 12_000}, "line 3: demand in A in 2050 is 1,200.0 times that of 2020"),
        ({2020: 10, 2050: 90}, None),
    ],
)
def test_a_slip_in_demand_is_named(path, said):
    rows = [["year", "value", "unit"], *([year, value, "TWh"] for year, value in path.items())]
    notices = small({"P": {"generation": 10}}, tables={"demand": rows}).notices
    assert [said in notice for notice in notices] == ([True] if said else [])


def test_a_slip_in_history_is_named():
    rows = [["fuel", "unit", "2018", "2019", "2020"], ["other", "TWh", 10, 10_000, 10]]
    (notice,) = small({"P": {"generation": 10}}, tables={"history": rows}).notices
    assert "the sum of the fuels in A in 2019 is 1,000.0 times that of 2018" in notice


def test_a_slip_in_a_curves_cost_is_named(tmp_path, caplog):
    (tmp_path / "t.csv").write_text("cost,cumulative\n5000,1\n500,100\n400,200\n0.32,400\n")
    curve.read(tmp_path / "t.csv")
    assert "t.csv, line 5: the cost differs" in caplog.text


def test_pypsa_earths_carbon_is_per_unit_of_fuel(tmp_path):
    rows = ["technology,parameter,value,unit", "coal,investment,1500,EUR/kWel", "coal,efficiency,0.4,per unit"]
    (tmp_path / "c.csv").write_text("\n".join([*rows, "coal,CO2 intensity,0.36,tCO2/MWth"]))
    report = techladder.import_pypsa_costs(tmp_path / "c.csv", tmp_path / "out", price_year=2020)
    assert "coal,emission_factor,0.9,t CO2/MWh" in (tmp_path / "out/parameters.csv").read_text(encoding="utf-8-sig")
    assert "tCO2/MWth is read as tCO2/MWh_th" in str(report)


def test_an_iamc_row_may_repeat_in_other_capitals_only_with_its_value(tmp_path):
    text = "Model,Scenario,Region,Variable,Unit,2020\nm,s,R,Plug-in hybrid,million,2\nm,s,R,Plug-in Hybrid,million,"
    (tmp_path / "a.csv").write_text(text + "2")
    assert techladder.import_iamc(tmp_path / "a.csv", tmp_path / "a").counts["sum"] == 2
    (tmp_path / "b.csv").write_text(text + "3")
    with pytest.raises(techladder.InputError, match="line 3"):
        techladder.import_iamc(tmp_path / "b.csv", tmp_path / "b")
