"""Tables of generation are read by their meaning. Each expected figure is summed by hand from the rows beside it."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import techladder
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.study.fuels import FUELS
from tests.builders import DATA, command

IRENA = DATA / "country/irena_generation_by_technology.csv.gz"
MIX = {"coal": 21, "gas": 13, "oil": 2, "nuclear": 7, "hydro": 17, "wind": 11, "solar": 5, "bioenergy": 3, "other": 1}
ROW = "21,13,2,7,17,11,5,3,1"


def by_fuel(values):
    return {fuel: round(float(value), 9) for fuel, value in zip(FUELS, values, strict=True) if value > 0}


class Read:
    def __init__(self, path, **options):
        problems = Problems()
        self.table = read_generation(path, problems, **options)
        self.table.note_doubts(self.table.codes, problems)
        self.said = "\n".join(problems.notices)
        self.mix = by_fuel(self.table.filled()[0, -1])


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "t.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
        return Read(tmp_path / "t.csv", **options)

    return read


@pytest.fixture
def sheet(read):
    """One country's rows for one year."""
    return lambda rows, **options: read(f"Source,Unit,2022 | {rows.replace('=', ',TWh,')}", country="PER", **options)


@pytest.mark.parametrize(
    ("form", "last"),
    [
        ("{}", "Other renewables"),
        ("Electricity from {} (TWh)", "Other renewables excluding bioenergy (TWh)"),
        ("Electricity from {} - TWh (adapted for visualization of chart x-y)", "Other renewables - TWh"),
        (
            "{}_generation__twh_chart_electricity_prod_source_stacked",
            "other_renewables_excluding_bioenergy_generation__twh",
        ),
        ("{}_electricity", "other_renewable_exc_biofuel_electricity"),
    ],
)
def test_each_of_owids_headers(read, form, last):
    header = ",".join(form.format(fuel) for fuel in FUELS[:-1])
    found = read(
        f"Entity,Code,Year,{header},{last} | Peru,PER,2022,{ROW} | World,OWID_WRL,2022,{ROW} | Asia,,2022,{ROW}"
    )
    assert found.mix == MIX and found.table.codes == ["PER"]


def test_other_renewables_that_include_bioenergy_are_counted_once(read):
    header = "country,iso_code,year," + ",".join(f"{fuel}_electricity" for fuel in FUELS[:7])
    row = "Peru,PER,2022,21,13,2,7,17,11,5"
    for label in ("other_renewable_electricity", "Other renewables including bioenergy (TWh)"):
        found = read(f"{header},{label} | {row},4")
        assert found.mix["other"] == 4 and "includes bioenergy" in found.said
        assert read(f"{header},{label},biofuel_electricity | {row},4,3").mix == MIX
    more = (
        "other_renewable_electricity,biofuel_electricity,other_renewable_exc_biofuel_electricity,fossil_electricity,"
        "low_carbon_electricity,renewables_electricity,electricity_generation,population,gdp,coal_production,"
        "coal_consumption,coal_cons_change_twh,gas_share_elec,oil_elec_per_capita,electricity_demand,net_elec_imports"
    )
    found = read(f"{header},{more} | {row},4,3,1,36,44,37,80,3e7,2e11,500,400,-3,16,60,78,-2")
    assert found.mix == MIX and "sum of the fuels" not in found.said
    assert all(column in found.said for column in more.split(",")[3:])


EMBER = dict(
    zip([*map(str.title, FUELS[:2]), "Other fossil", *FUELS[3:8], "Other renewables"], MIX.values(), strict=True)
)
SUMS = {"Fossil": 36, "Clean": 44, "Wind and solar": 16, '"Hydro, bioenergy and other renewables"': 21}
SUMS |= {"Gas and other fossil": 15, "Renewables": 37, "Total generation": 80}


def test_embers_layout_with_a_column_for_each_measure(read):
    rows = [
        f"{area},2022,{label},{label in SUMS},{twh},-1,{twh / 0.8},{twh / 4},9"
        for area in ("Peru,PER", "World,")
        for label, twh in (EMBER | SUMS | {"Net imports": -2, "Demand": 78}).items()
    ]
    header = "Area,ISO 3 code,Year,Electricity source,Is aggregated source,Generation (TWh),Generation YoY change (TWh)"
    found = read(" | ".join([f"{header},Share of generation (%),Capacity (GW),Emissions (MtCO2e)", *rows]))
    assert found.mix == MIX and found.table.codes == ["PER"]
    assert by_fuel(found.table.capacity[0, 0]) == {fuel: twh / 4 for fuel, twh in MIX.items()}
    assert all(word in found.said for word in ("YoY", "Share of", "Emissions", "Net imports"))


def test_embers_layout_with_one_column_of_values(read):
    measures = [("Capacity", "GW", 0.25), ("Electricity generation", "%", 1.25), ("Electricity generation", "TWh", 1)]
    rows = [
        f"Peru,PER,2022,Country,0,{category},{'Aggregate fuel' if label in SUMS else 'Fuel'},"
        f"{label},{unit},{twh * k},1,1"
        for category, unit, k in [*measures, ("Power sector emissions", "mtCO2", 0.5)]
        for label, twh in (EMBER | SUMS).items()
    ]
    rows += ["Peru,PER,2022,Country,0,Electricity demand,Demand,Demand per capita,MWh,2,0,0"]
    header = "Area,Country code,Year,Area type,EU,Category,Subcategory,Variable,Unit,Value"
    header += ",YoY absolute change,YoY % change"
    found = read(" | ".join([header, *rows]))
    assert found.mix == MIX and by_fuel(found.table.capacity[0, 0])["coal"] == 5.25
    assert "sum of the fuels" not in found.said


def test_irenastats_layout_with_its_grid_connections_and_dashes(tmp_path):
    rows = [
        ("Oil", "All", 2021, 900), ("Oil", "All", 2022, "-"), ("Natural gas", "All", 2022, 7000),
        ("Natural gas", "On-grid", 2022, 7000), ("Solar photovoltaic", "On-grid", 2022, 300),
        ("Solar photovoltaic", "Off-grid", 2022, 200), ("Pumped storage", "All", 2022, 50), ("Oil", "All", 2023, "-"),
    ]  # fmt: skip
    text = '"Electricity statistics (MW/GWh) by Country/area"\n\n'
    text += "Country/area,Technology,Data Type,Grid connection,Year,Electricity statistics (MW/GWh)\n"
    text += "".join(f"Côte d'Ivoire,{t},Electricity Generation (GWh),{g},{y},{v}\n" for t, g, y, v in rows)
    text += "Côte d'Ivoire,Natural gas,Electricity Installed Capacity (MW),All,2023,1400\n"
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(text.encode("latin-1")))
    found = Read(tmp_path / "t.csv.gz")
    assert found.mix == {"gas": 7, "solar": 0.5} and found.table.codes == ["CIV"] and found.table.years[-1] == 2022
    assert by_fuel(found.table.capacity[0, -1]) == {"gas": 1.4} and "Pumped storage" in found.said
    assert not found.table.until(2022).capacity_years
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(text.encode())[:-20])
    with pytest.raises(techladder.InputError, match="damaged"):
        Read(tmp_path / "t.csv.gz")


@pytest.mark.skipif(not IRENA.exists(), reason="needs IRENASTAT's table in ../shared/data")
def test_all_of_irenastats_generation_is_found():
    table = Read(IRENA).table
    rows = pd.read_csv(IRENA, skiprows=2, encoding="latin-1", na_values="-")
    rows = rows[rows.Technology != "Pumped storage"]
    expected = rows.groupby("Year")[rows.columns[-1]].sum() / 1000
    np.testing.assert_allclose(np.nansum(table.filled(), axis=(0, 2))[:-1], expected.loc[2015:2021], rtol=1e-4)
    germany = by_fuel(table.values[table.codes.index("DEU"), table.years.index(2021)])
    assert (germany["wind"], germany["hydro"], germany["coal"]) == (114.169, 19.657, 174.864)


def test_a_ministrys_workbook(tmp_path):
    rows = [
        ["Gross electricity production in Poland"], ["in GWh"], [], ["", 2021, "2022*", "Share 2022 (%)"],
        ["Fossil fuels"], ["Lignite", 1, 40_000, 30], ["Hard coal", 1, 70_000], ["Natural gas", 1, 9000],
        ["Other", 1, 500], ["Total", 4, 119_500], ["Renewables", 5, 26_100], ["PV", 1, 8000], ["Wind", 1, 17_000],
        ["Onshore wind", 1, 16_000], ["Offshore wind", "-", 1000], ["Geothermal", 1, 100], ["Waste", 2, 1000],
        ["Pumped storage", 0, 3000], ["Total", 9, 148_600], ["Net imports", 1, -2000],
        ["Installed capacity (MW)", 2021, "2022*"], ["Lignite", 1, 8000], ["* provisional"], ["Source: the ministry"],
    ]  # fmt: skip
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Read me")
        table = book.add_worksheet("Table 3")
        for line, row in enumerate(rows):
            table.write_row(line, 0, row)
    found = Read(tmp_path / "t.xlsx")
    assert found.mix == {"coal": 110, "gas": 9, "oil": 0.5, "wind": 17, "solar": 8, "bioenergy": 1, "other": 0.1}
    assert found.table.codes == ["POL"] and by_fuel(found.table.capacity[0, -1]) == {"coal": 8}
    assert "Share 2022" in found.said and "sum of the fuels" not in found.said


@pytest.mark.parametrize(
    "text",
    [
        "Year,Coal (GWh),Wind (TWh) | 2022,3000,2",
        "Year,Coal,Wind | ,GWh,MWh | 2022,3000,2000000",
        "Year,Coal,Wind,Unit | 2022,3000,2000,GWh",
        "Output in million kWh | ,Coal,Wind | 2022,3000,2000",
        "Electricity supply (GWh) | Year,Fuel,Renewable,Value | 2022,Coal,no,3000 | 2022,Wind,yes,2000",
        "Unit:,10^9 kWh | Year,Coal,Wind | 2022,3,2",
        "# gigawatt-hours | Year,Coal,Wind | 2022/23,3000,2000",
        "Year,Coal,Wind | 2022,10.8,7.2 | Note: all in PJ",
        "Fuel ('000 MWh),2021,2022 | Coal,1,3000 | Wind,1,2000",
        "Fuel,2022 (GWh),2022 (MW) | Coal,3000,700 | Wind,2000,900",
        ",Generation (GWh),,Capacity (MW), | Year,Coal,Wind,Coal,Wind | 2022,3000,2000,700,900",
        "GWh | Year,Coal,,Wind, | ,Lignite,Total,Onshore,Offshore | 2022,1000,3000,1500,500",
        "Group,Plant,Year,GWh | Coal,Lignite,2022,1000 | Coal,Total,2022,3000 | Wind,Onshore,2022,2000",
        "Year;Fuel;Output (GWh);Staff | 2022;Coal;3.000,0;5 | 2022;Wind;2.000,0;6",
        "Fuel,Year,Unit,Peru | Coal,2022,GWh,3000 | Wind,2022,GWh,2000",
    ],
)
def test_wherever_the_unit_and_labels_stand(read, text):
    assert read(text, country="Peru").mix == {"coal": 3, "wind": 2}


@pytest.mark.parametrize(
    ("rows", "mix"),
    [
        ("Coal=10 | Lignite=4 | Hard coal=6", {"coal": 10}),
        ("Coal=10 | of which lignite=4", {"coal": 10}),
        ("Coal=10 | Lignite=4 | Total=10", {"coal": 10}),
        ("Coal=10 | Lignite=4 | Total=14", {"coal": 14}),
        ("Coal=3 | Lignite=4", {"coal": 7}),
        ("Oil=1 | Other fossil=2 | Biomass=5 | Biogas=2", {"oil": 3, "bioenergy": 7}),
        ("Gas=1 | Other renewables=5 | Geothermal=2 | Bioenergy=1", {"gas": 1, "other": 7, "bioenergy": 1}),
        ("Gas=1 | Other=5 | of which biomass=2", {"gas": 1, "other": 3, "bioenergy": 2}),
        ("Gas=1 | Hydro=5 | of which pumped storage=2", {"gas": 1, "hydro": 3}),
        ("Gas=1 | Solar=5 | Solar PV=4 | Solar thermal=1 | Sub-total=6", {"gas": 1, "solar": 5}),
        ("Thermal=3 | Diesel=1 | Fuel oil=2 | Small hydro=1 | Large hydro=2", {"oil": 3, "hydro": 3}),
        ("Hydro=9 | Wind=1 | Total=10", {"hydro": 9, "wind": 1}),
    ],
)
def test_no_sub_total_is_counted_twice(sheet, rows, mix):
    assert sheet(rows).mix == mix


@pytest.mark.parametrize(
    ("rows", "advice", "labels", "mix"),
    [
        ("Coal=10 | Lignite=4", '--label "Coal=coal"', {"Coal": "coal"}, {"coal": 14}),
        ("Coal=10 | Lignite=4", '--label "Lignite=skip"', "lignite=skip", {"coal": 10}),
        ("Gas=1 | Imports,, | Wind=4", '--label "Wind=FUEL"', "Wind=wind", {"gas": 1, "wind": 4}),
        ("Gas=1 | Eólica=4", '--label "Eólica=FUEL"', ["Eólica=wind"], {"gas": 1, "wind": 4}),
        (
            "Thermal=6 | Biomass=1 | Hydro=4",
            '--label "Thermal=FUEL"',
            "Thermal=oil",
            {"oil": 6, "bioenergy": 1, "hydro": 4},
        ),
        ("Carbón=6 | Hulla=1", '--label "Hulla=FUEL"', ["Carbón=coal", "Hulla=coal"], {"coal": 7}),
    ],
)
def test_what_cannot_be_told_is_named_with_its_option(sheet, rows, advice, labels, mix):
    with pytest.raises(techladder.InputError, match=advice):
        sheet(rows)
    assert sheet(rows, labels=labels).mix == mix


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Year,Coal,Wind | 2022,3,2", {"country": "PER"}, "--unit"),
        ("Year,Coal,Wind | 2022,3,2", {"unit": "GWh"}, "--country KEN"),
        ("Year,Coal,Wind | 2022,3,2", {"unit": "GW", "country": "PER"}, "not a unit of generation"),
        ("Year,Coal (GWh) | 2022,3", {"unit": "TWh", "country": "PER"}, "another unit"),
        ("Year,Coal (GWh) | 2022,3", {"labels": "Cole=gas", "country": "PER"}, 'has no "cole"'),
        ("Country,Year,Coal (GWh) | Perou,2022,3", {}, '--country "Perou=ISO3"'),
        ("Country,Year,Coal (TWh) | Peru,2022,3000000", {}, "more than the world"),
        ("Country,Year,Coal (GWh) | Peru,2022,3,000", {}, "line 2: column 4 has numbers"),
        ("Country,Year,Coal (GWh) | Peru,2022,lots", {}, "line 2.*not a number"),
        ("Country,Date,Coal (GWh) | Peru,2022-01-01,3 | Peru,2022-02-01,3", {}, "line 3.*not a year"),
        ("Country,Year,Month,Coal (GWh) | Peru,2022,1,3 | Peru,2022,2,3", {}, "second row"),
        ("Country,Year,Fuel,Gross GWh,Net GWh | Peru,2022,Coal,3,2", {}, "Net GWh=skip"),
        ("GWh | Country,Year,Fuel,Unit,Value | Peru,2022,Coal,kt,3", {}, 'unknown unit "kt"'),
        ("Capacity in MW | Country,Year,Coal,Wind | Peru,2022,3,2", {}, "no row gives"),
        ("Country,Year,Hydro (GWh),Wind (GWh) | Peru,2022,3,2", {}, "for coal, gas, oil"),
        (f"Entity,Code,Year,{','.join(FUELS)} | Peru,PER,2022,41,{ROW[3:]}", {}, "like shares"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(techladder.InputError, match=message):
        read(text, **options)


def test_countries_by_name_without_their_sums(read):
    text = "Region,Year,Coal GWh,Remarks | Russia,2022,3000, | Viet Nam,2022,5, | Latin America,2022,9, | World,2022,9,"
    assert read(text).table.codes == ["RUS", "VNM"] and "Latin America" in read(text).said
    text = "Country,Year,Coal TWh | North,2022,3 | South,2022,4 | Both,2022,7"
    assert read(text, country={"North": "PER", "South": "Peru", "Both": "skip"}).mix == {"coal": 7}


def test_a_total_or_sub_total_that_differs_is_reported(sheet):
    assert "more than the sum of the fuels, which is what is used: 2 TWh for Peru" in sheet("Gas=8 | Total=10").said
    assert "less than the sum" in sheet("Gas=8 | Total=7").said
    assert '"Renewables" is more than its parts' in sheet("Gas=8 | Renewables=5 | Wind=2").said
    assert '"Renewables" is less than its parts' in sheet("Gas=8 | Renewables=1 | Hydro=2").said
    assert "no coal, gas or oil is given" in sheet("Gas=- | Hydro=2").said


def test_a_gap_in_one_part_of_a_fuel_is_carried_unless_the_total_rules_it_out(read):
    text = "TWh,2021,2022 | Lignite,4,.. | Hard coal,6,5 | Oil,1,-"
    assert read(text, country="PER").mix == {"coal": 9, "oil": 1}
    found = read(f"{text} | Total,11,5", country="PER")
    assert found.mix == {"coal": 5} and '"Oil" has no figure' in found.said


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 9000), min_size=16, max_size=16), st.randoms(use_true_random=False))
def test_every_shape_and_order_of_a_table_gives_the_same(tmp_path_factory, numbers, random):
    labels = ["Lignite", "Hard coal", "Natural gas", "PV"]
    index = pd.MultiIndex.from_product([["Chile", "Peru"], [2021, 2022]], names=["Country", "Year"])
    wide = pd.DataFrame(np.reshape(numbers, (4, 4)), index, pd.Index(labels, name="Fuel"))
    wide = wide.assign(Total=wide.sum(axis=1), Coal=wide.Lignite + wide["Hard coal"])
    long, path = wide.stack().rename("Value"), tmp_path_factory.mktemp("shapes") / "t.csv"
    for shape in (wide, long, long.unstack("Year"), long.unstack("Country")):
        shape = shape.reset_index().assign(Unit="GWh").sample(frac=1, random_state=random.randrange(99))
        shape[random.sample(list(shape), shape.shape[1])].to_csv(path, index=False)
        values = Read(path).table.values[..., [FUELS.index(fuel) for fuel in ("coal", "gas", "solar")]]
        np.testing.assert_allclose(values.reshape(4, 3), wide[["Coal", "Natural gas", "PV"]] / 1000)


def test_the_commands_take_the_options(tmp_path):
    rows = "".join(f"{year},60000,{1000 * (year - 2010)}\n" for year in range(2012, 2023))
    (tmp_path / "t.csv").write_text(f"Year,Kohle,Wind\n{rows}")
    told = [tmp_path / "t.csv", "--label", "Kohle=coal", "--unit", "GWh", "--json"]
    assert command("import", "owid", *told, "--regions", "Austria", "--out", tmp_path / "s").exit_code == 0
    assert techladder.run(tmp_path / "s").data.generation.isel(scenario=0, year=0).sum().item() == pytest.approx(72)
    done = command("hindcast", *told, "--country", "AUT", "--origin", 2018, "--horizon", 4)
    assert json.loads(done.stdout)["baselines"]["frozen"] == pytest.approx(100 * (12 / 72 - 8 / 68))
