"""Tables in workbooks, other money, and the forms of file that need care."""

import zipfile

import numpy as np
import pytest
import xlsxwriter
import xlwt
from python_calamine import CalamineWorkbook

import techladder
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.study.tables.files import read_table
from techladder.study.tables.numbers import parse_year
from techladder.study.tables.records import Layout, read_records
from techladder.study.units import Money, UnitError, conversion_factor
from tests.builders import ROOT, command, edit, small

LAYOUT = Layout(("region", "year", "value", "unit"), by_year="value")
HEADER = ["Region", "Unit", 2020, 2030]


class Percent(float):
    """A fraction that its cell shows as a percentage."""


ERROR = object()


def write_xlsx(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet, percent = book.add_worksheet("data"), book.add_format({"num_format": "0.0%"})
        for r, c, cell in cells_of(rows):
            if cell is ERROR:
                sheet.write_formula(r, c, "=1/0", None, "#DIV/0!")
            else:
                sheet.write(r, c, cell, percent if isinstance(cell, Percent) else None)


def write_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for r, c, cell in cells_of(rows):
        if cell is ERROR:
            sheet.row(r).set_cell_error(c, "#DIV/0!")
        else:
            sheet.write(r, c, cell, xlwt.easyxf(num_format_str="0%" if isinstance(cell, Percent) else "General"))
    book.save(path)


def write_ods(path, rows):
    def cell(value):
        if value is ERROR:
            return '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        kind = "percentage" if isinstance(value, Percent) else "float"
        return f'<table:table-cell office:value-type="{kind}" office:value="{float(value)}"/>'

    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><table:table "
            f'table:name="data">{body}</table:table></office:document-content>',
        )


def cells_of(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row))


def read(path, unit="1"):
    problems = Problems()
    records = read_records(read_table(path), LAYOUT, problems) or []
    found = [(r.text("region"), r.year(), r.quantity("value", unit, Money(2024))) for r in records]
    problems.raise_if_any()
    return found


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_a_cell_is_read_as_it_is_shown(tmp_path, write):
    write(tmp_path / "t", [["A title"], HEADER, ["NO", "%", Percent(0.07), 8], ["NA", "1", Percent(0.07), " "]])
    assert read(tmp_path / "t") == [("NO", 2020, 0.07), ("NO", 2030, 0.08), ("NA", 2020, 0.07)]


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_an_error_in_a_cell_is_no_gap(tmp_path, write):
    write(tmp_path / "t", [[*HEADER, 2040], ["A", "1", 1, ERROR, 3]])
    with pytest.raises(techladder.InputError, match=r'sheet data, row 2: value: "#\S+" is not a number'):
        read(tmp_path / "t")


def test_a_formula_without_a_value_is_no_gap_and_a_merged_label_holds_for_each_row(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["Region", "Year", "Value", "Unit"], ["A", 2020, 1, "1"], [None, 2030, 2, "1"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == [("A", 2020, 1), ("A", 2030, 2)]
    book.active["C3"] = "=C2*2"
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(techladder.InputError, match="never calculated"):
        read(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        "region,unit,2020,Checked by\nA,1,5,me\n",
        "region,unit,01/01/2020\nＡ,1,５\n",  # noqa: RUF001
        'region,unit,2020,source\nA,1,5,"One, two, three, four,\nand five, six"\n',
    ],
)
def test_forms_that_mean_the_same(tmp_path, text):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    assert read(tmp_path / "t.csv") == [("A", 2020, 5)]


def test_a_row_of_totals_is_no_region(tmp_path):
    (tmp_path / "t.csv").write_text("region,unit,2020\nA,1,5\nB,1,6\nTotal,1,11\n")
    assert len(read(tmp_path / "t.csv")) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"region,unit,2020\nA,1,5\n#REF!,1,x\n", "line 3"),
        ("region,unit,2020\nCôte d'Ivoire é,1,5\n".encode() + b"B\xe9,1,6\n", "line 3: this is not utf-8"),
    ],
)
def test_what_would_be_lost_or_garbled_is_refused(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(techladder.InputError, match=message):
        read(tmp_path / "t.csv")


@pytest.mark.parametrize("code", ["KEN.", ""])
def test_a_country_with_a_damaged_code_is_not_dropped(tmp_path, code):
    columns = ",".join(f"{fuel}_electricity" for fuel in ("coal", "gas", "oil", "nuclear", "hydro", "wind", "solar"))
    (tmp_path / "t.csv").write_text(
        f"country,iso_code,year,{columns}\nKenya,KEN,2020{',1' * 7}\nKenya,{code},2021{',1' * 7}\n"
    )
    with pytest.raises(techladder.InputError, match="line 3"):
        read_generation(tmp_path / "t.csv", Problems())


@pytest.mark.parametrize(
    "text", ["2030-01-01 00:00:00", "31.12.2030", "12/31/2030", "FY2030", "2030 [YR2030]", "2,030", "2.03E+03"]
)
def test_years_as_spreadsheets_write_them(text):
    assert parse_year(text) == 2030


RATES = Money(2024, (("EUR", 1.1), ("USD_2010", 1.4)))


@pytest.mark.parametrize(
    ("written", "wanted", "factor"),
    [
        ("€/kW_e", "USD/kW", 1.1),
        ("EUR ct/kWh", "USD/MWh", 11),
        ("US$2010/t CO2", "USD/t CO2", 1.4),
        ("million EUR/MW", "USD/kW", 1100),
        ("2024 $/kW-yr", "USD/kW/yr", 1),
        ("$/Wp", "USD/kW", 1000),
        ("EJ yr-1", "TWh/yr", 277.778),
        ("kt CO2/a", "Mt CO2/yr", 1e-3),
        ("$ per tonne of CO2", "USD/t CO2", 1),
        ("TWa", "TWh", 8760),
        ("t C", "t CO2", 44 / 12),
    ],
)
def test_more_units_and_money_at_a_stated_rate(written, wanted, factor):
    assert conversion_factor(written, wanted, RATES) == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize(
    ("written", "message"), [("EUR_2015/MWh", "EUR_2015:"), ("USD2020/MWh", "USD_2020:"), ("ct/kWh", "whose cents")]
)
def test_money_without_a_rate_is_never_taken_as_it_is(written, message):
    with pytest.raises(UnitError, match=message):
        conversion_factor(written, "USD/MWh", RATES)


def test_a_studys_rates_reach_its_tables_policies_and_changes():
    changes = {"exchange_rates": {"€ 2020": 2}, "parameters.variable_om": "10 EUR_2020/MWh"}
    changes["policies"] = [{"kind": "carbon_price", "value": 5, "unit": "EUR2020/t CO2"}]
    found = techladder.run(techladder.load(small({"one": {"generation": 1}}), overrides=changes)).data
    assert (found.lcoe.max(), found.carbon_price.max()) == pytest.approx((20, 10))


@pytest.mark.parametrize("study", ["mercure-2012", "anderson-winne-2004", "world"])
@pytest.mark.slow
def test_a_study_in_one_workbook_gives_the_same_result(tmp_path, study):
    assert command("new", tmp_path / "s", "--from", study, "--excel").exit_code == 0
    assert sorted(path.name for path in (tmp_path / "s").iterdir()) == ["study.yaml", "tables.xlsx"]
    copy = techladder.load(tmp_path / "s")
    assert techladder.run(copy, copy.scenarios[-1]).data.equals(techladder.run(study, copy.scenarios[-1]).data)


def test_names_stay_text_in_every_workbook(tmp_path):
    study = small({"=1+1": {"generation": 1}, "007": {"generation": 3}}, regions=("NO", "NA"), years=2)
    techladder.new_study(tmp_path / "s", study, excel=True)
    assert command("run", tmp_path / "s", "--excel", "--out", tmp_path / "o").exit_code == 0
    rows = CalamineWorkbook.from_path(tmp_path / "o/result.xlsx").get_sheet_by_name("generation").to_python()
    assert [row[1:3] for row in rows[1:]] == [["NO", "=1+1"], ["NO", "007"], ["NA", "=1+1"], ["NA", "007"]]
    assert np.array(rows)[1:, 4].astype(float) == pytest.approx([1, 3, 1, 3])
    for path in (tmp_path / "s/tables.xlsx", tmp_path / "o/result.xlsx"):
        assert not any(b"<f>" in zipfile.ZipFile(path).read(part) for part in zipfile.ZipFile(path).namelist())


def test_a_study_file_with_spaces_from_a_web_page_loads(tmp_path):
    folder = techladder.new_study(tmp_path / "s", ROOT / "examples/island")
    edit(folder / "study.yaml", "start_year: ", "start_year:\u00a0")
    assert techladder.check(folder) == []
