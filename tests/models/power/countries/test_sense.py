"""A row of generation is not given a meaning that it does not have. Expected figures are summed by hand."""

import re

import numpy as np
import pytest

import techladder
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.generation.sense import note_jumps
from techladder.models.power.countries.region_choice import choose_regions

STEADY = dict.fromkeys(range(2019, 2025), "2000,3000,3400,100")  # GWh of coal, gas, hydro and solar


class Read:
    def __init__(self, path, until=None, regions=None, **options):
        problems = Problems()
        table = read_generation(path, problems, **options)
        table = table.until(until or table.years[-1])
        table.note_doubts(table.codes, problems)
        note_jumps(table, choose_regions(table, regions), problems, "--year")
        self.said = "\n".join(problems.notices)
        self.totals = dict(zip(table.codes, table.filled().sum(axis=-1), strict=True))
        self.last = {code: round(float(totals[-1]), 9) for code, totals in self.totals.items()}


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text.replace(" | ", "\n"), encoding="utf-8")
        return tmp_path / "t.csv"

    return write


def years(changed):
    rows = [f"{year},{row}" for year, row in (STEADY | changed).items() if row]
    return " | ".join(["Year,Coal (GWh),Gas (GWh),Hydro (GWh),Solar (GWh)", *rows])


def headed(heading, first="Peru"):
    return f"TWh,2022,2023 | {first},, | Coal,20,23 | Gas,40,40 | {heading},, | Oil,4,4 | Solar,2,3"


@pytest.mark.parametrize(
    ("heading", "code"),
    [
        ("Palestinian Territories", "PSE"),
        ("Saint Vincent/Grenadines", "VCT"),
        ("USA", "USA"),
        ("Chile (TWh)", "CHL"),
        ("Chile electricity generation", "CHL"),
    ],
)
def test_a_heading_starts_another_country(write, heading, code):
    assert Read(write(headed(heading))).last == {"PER": 63, code: 7}


@pytest.mark.parametrize(
    "heading",
    ['"Germany, East"', "Former U.S.S.R.", "Netherlands Antilles", "U.S. Territories", "Hawaiian Trade Zone", "World"],
)
def test_a_heading_without_a_code_is_left_out_by_name(write, heading):
    found = Read(write(headed(heading)))
    assert found.last == {"PER": 63} and heading in found.said


@pytest.mark.parametrize(
    ("heading", "name"), [("Atlantis", "Atlantis"), ("Atlantis (TWh)", "Atlantis"), ("ZZZ", "ZZZ")]
)
def test_an_unknown_heading_is_refused_until_it_is_told(write, heading, name):
    with pytest.raises(techladder.InputError, match=f'line 5: unknown country "{name}"'):
        Read(write(headed(heading)))
    assert Read(write(headed(heading)), country={name: "CHL"}).last == {"PER": 63, "CHL": 7}
    assert Read(write(headed(heading)), country={name: "PER"}).last == {"PER": 70}
    assert Read(write(headed(heading)), country={name: "skip"}).last == {"PER": 63}


@pytest.mark.parametrize("heading", ["Other producers", "Note: provisional", "Renewables", "Generation"])
def test_other_headings_stay_within_the_country(write, heading):
    assert Read(write(headed(heading))).last == {"PER": 70}


def test_unknown_headings_in_one_countrys_table_are_named(write):
    found = Read(write(headed("Islands", first="Mainland")), country="PER")
    assert found.last == {"PER": 70} and 'rows under "Mainland", "Islands" count as the same' in found.said


def test_fuels_may_head_blocks_of_countries(write):
    text = "API,,2022,2023 | ,Coal (billion kWh),, | I.1,World,9,9 | I.2,Peru,1,2 | I.3,Chile,3,4"
    text += " | ,Wind (billion kWh),, | I.4,World,9,9 | I.5,Peru,1,1 | I.6,Chile,1,1"
    assert Read(write(text)).last == {"PER": 3, "CHL": 5}


def test_the_eias_international_labels(write):
    rows = {
        **{"Generation": 99, "Nuclear": -0.001, "Fossil fuels": 60, "Coal": 30, "Natural gas": 20, "Oil": 9},
        **{"Other gases": 1, "Renewables": 40, "Hydroelectricity": 22, "Non-hydroelectric renewables": 18},
        **{"Geothermal": "ie", "Solar, tide, wave, fuel cell": 7, "Tide and wave": 1, "Solar": 6, "Wind": 8},
        **{"Biomass and waste": 3, "Hydroelectric pumped storage": -1},
    }
    lines = [f'I.{n},"  {label} (billion kWh)",--,{twh}' for n, (label, twh) in enumerate(rows.items())]
    found = Read(write(" | ".join(["API,,2022,2023", ",Peru,,", *lines])))
    assert found.last == {"PER": 100}
    assert "slightly negative" in found.said and "than the sum" not in found.said


def test_the_eias_monthly_energy_review(write):
    fuels = {"Coal": 600, "Natural Gas": 900, "Other Fossil Gases": 10, "Nuclear Electric Power": 700, "Wood": 30}
    fuels |= {"Hydroelectric Pumped Storage": -5, "Conventional Hydroelectric Power": 240, "Waste": 20}
    fuels |= {"Solar": "Not Available", "Wind": "(s)", "Geothermal": "W"}
    header = [f'"Electricity Net Generation From {fuel}, All Sectors"' for fuel in fuels]
    rows = [
        ["Annual Total", *header, '"Electricity Net Generation Total, All Sectors"'],
        ["", *["(Million Kilowatthours)"] * (len(fuels) + 1)],
        ["2023", *map(str, fuels.values()), "2495"],
    ]
    found = Read(write(" | ".join(map(",".join, rows))), country="USA")
    assert found.last == {"USA": 2.5} and "than the sum" not in found.said


def test_a_row_in_one_cell_is_split_or_refused(write):
    text = 'Country,Year,Fuel,TWh | Peru,2023,Gas,6 | Peru,2023,Wind,1 | """Korea, Republic of"",2023,Gas,4'
    found = Read(write(f'{text}"'))
    assert found.last == {"PER": 7, "KOR": 4} and "line 4: a whole row" in found.said
    with pytest.raises(techladder.InputError, match="line 4: a whole row stands in one cell"):
        Read(write(f'{text},5"'))
    beside_a_remark = 'Country,Code,Year,Fuel,TWh,Remark | Peru,PER,2023,Gas,6,a | "Chile,CHL,2023,Gas,4",,,,,b'
    with pytest.raises(techladder.InputError, match="line 3: a whole row stands in one cell"):
        Read(write(beside_a_remark))
    assert Read(write(f'{text}" | "Revised for 2019, 2020, 2021"')).last == {"PER": 7, "KOR": 4}


@pytest.mark.parametrize("mark", ["n/a", "", "..", "NM"])
def test_a_large_fuels_first_blank_is_not_growth(write, mark):
    found = Read(write(years({2019: f"2000,{mark},3400,100"})), country="KEN")
    np.testing.assert_allclose(found.totals["KEN"], [np.nan, *[8.5] * 5])
    assert 'line 2: "Gas (GWh)" starts with a blank' in found.said and "Kenya in 2019" in found.said


def test_demand_is_the_same_with_a_first_blank_as_without(write):
    studies = [techladder.import_owid(write(years(rows)), country="CUB") for rows in ({}, {2019: "2000,n/a,3400,100"})]
    whole, gapped = (techladder.run(study, "current-trends").data.demand.sel(year=2050).item() for study in studies)
    assert gapped == pytest.approx(whole) == pytest.approx(9.3, abs=0.05)


def test_a_first_blank_casts_no_doubt_on_an_earlier_origin(write):
    found = Read(write(years(dict.fromkeys(range(2019, 2023), "2000,,3400,100"))), until=2022, country="KEN")
    assert found.totals["KEN"] == pytest.approx([5.5] * 4) and "a blank" not in found.said


@pytest.mark.parametrize(("row", "total"), [("5000,,3400,100", 8.5), ("2000,3000,3400,", 8.4)])
def test_a_source_that_may_be_new_counts_as_none_with_a_notice(write, row, total):
    found = Read(write(years({2019: row})), country="KEN")
    assert found.totals["KEN"][0] == pytest.approx(total) and "counts as none and so as growth" in found.said


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({2021: "2000,n/a,3400,100"}, 'line 4: "Gas (GWh)" is blank'),
        ({2024: "2000,3000,,100"}, 'line 7: "Hydro (GWh)" is blank'),
        ({2021: None}, "no coal, gas or oil for Kenya in 2021"),
    ],
)
def test_a_later_gap_is_carried_and_named(write, changed, said):
    found = Read(write(years(changed)), country="KEN")
    assert found.totals["KEN"] == pytest.approx([8.5] * 6) and said in found.said


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        ({2024: "700,1000,1100,30"}, r"line 7: Kenya's generation in 2024 is 67% below that of 2023.*--year 2023"),
        ({2024: "1600,2400,2720,80"}, "line 7: .* 20% below"),
        ({2024: "2,3,3.4,0.1"}, "line 7: .* 99.9% below"),
        ({2024: "2e6,3e6,3.4e6,1e5"}, "line 7: .* 1,000.0 times"),
        ({2024: "2000,3,3400,100"}, "line 7: Kenya's generation from gas in 2024"),
        ({2024: "2000,0,3400,100"}, "line 7: Kenya's generation from gas in 2024 is 100% below"),
        ({2024: "2000,3000,3400,1000"}, "from solar in 2024 is 10.0 times"),
        ({2021: "1000,1500,1700,50"}, "line 4: .* in 2021 is 50% below.*Check both years"),
        ({2019: "1000,1500,1700,50"}, "in 2020 is 2.0 times that of 2019"),
    ],
)
def test_a_year_that_is_out_of_line_is_named(write, changed, said):
    assert re.search(said, Read(write(years(changed)), country="KEN").said)


@pytest.mark.parametrize("row", ["2000,3000,1700,100", "0,5000,3400,100", "1900,2800,3200,95", "2000,3000,3400,400"])
def test_a_drought_a_closure_a_slump_or_a_boom_is_not(write, row):
    assert "Check" not in Read(write(years({2024: row})), country="KEN").said


def test_the_start_year_is_that_of_the_countries_asked_for(write):
    rows = [f"India,{year},1000" for year in (2022, 2023)] + [f"Poland,{year},100" for year in (2022, 2023, 2024)]
    file = write(" | ".join(["Country,Year,Coal (TWh)", *rows]))
    assert techladder.import_owid(file, regions=iter(["POL"])).settings.start_year == 2024
    both = techladder.import_owid(file)
    assert both.settings.start_year == 2023 and "for Poland: --year 2024 is available" in " ".join(both.notices)


@pytest.mark.parametrize(
    "file", ["power/owid_electricity_production_by_source.csv", "2025/owid_electricity_production_by_source_joined.csv"]
)
def test_the_published_tables_raise_no_false_alarm(data_folder, file):
    for regions in (None, "DEU,FRA,GBR,USA,CHN,IND,BRA,NOR,ALB,KEN,PAK,VNM,JPN,ZAF,AUS"):
        said = Read(data_folder / file, regions=regions).said
        assert "Check" not in said and "starts with a blank" not in said
