"""The report in a real browser, and the charts from Python."""

import pytest

import techladder
from techladder.models.power.present.charts import CHARTS
from techladder.present.marks import Drawing
from techladder.present.page import render
from techladder.present.palette import FUEL_COLOURS
from techladder.present.summary import rounded
from tests.builders import small

HOSTILE = '</script><img src=x onerror="document.title=1">{{7*7}}'

IMPACTS = ("jobs", "deaths", "air_pollution", "fuel_imports")
OF_THE_GRID = ("residual_load", "storage", "value")
OF_THE_MARKET = ("wholesale_price", "capture_prices", "price_duration", "dispatch", "trade")


def test_the_report_draws_offline_and_follows_the_region_picker(world, open_page, tmp_path):
    world.save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert page.locator(".chart svg").count() == len(
        [*CHARTS, *IMPACTS, *OF_THE_GRID, *OF_THE_MARKET, "tariff", "support"]
    )
    assert page.locator(f'[data-chart=generation] path[fill="{FUEL_COLOURS["solar"]}"]').count() >= 3
    before = page.locator("[data-chart=emissions]").inner_html()
    page.select_option("#region", "India")
    page.wait_for_selector('body[data-shown="India"]')
    assert page.locator("[data-chart=emissions]").inner_html() != before
    emitted = world.data.emissions.sel(region="India", scenario="current-policies", year=2050).sum()
    assert page.locator("article:visible strong").first.inner_text() == rounded(float(emitted))
    assert "Our World in Data" in page.inner_text("main")


@pytest.mark.slow
def test_the_report_fits_a_phone(world, open_page, tmp_path):
    world.save(tmp_path)
    assert open_page(tmp_path / "report.html", width=390).evaluate("document.documentElement.scrollWidth") <= 390


def test_users_text_stays_text(open_page, tmp_path):
    scenarios = {HOSTILE: {"description": HOSTILE}}
    study = small({HOSTILE: {"generation": 1}}, regions=[HOSTILE, "B"], title=HOSTILE, scenarios=scenarios, years=3)
    techladder.run(study).save(tmp_path)
    page = open_page(tmp_path / "report.html")
    page.select_option("#region", HOSTILE)
    assert page.title() == page.inner_text("h1") == HOSTILE and page.locator("img").count() == 0


def test_a_chart_holds_the_results_numbers(world):
    rows = world.chart("generation", region="brazil", scenario="net-zero").to_dict()
    [rows] = rows["datasets"].values() if "datasets" in rows else [rows["data"]["values"]]
    [drawn] = [row["value"] for row in rows if (row["series"], row["year"]) == ("Hydro", 2040)]
    assert drawn == world.data.generation.sel(region="Brazil", scenario="net-zero", year=2040, technology="Hydro")
    with pytest.raises(techladder.InputError, match='Did you mean "ladder"'):
        world.chart("lader")


def test_charts_are_written_as_images(tmp_path):
    result = techladder.run(small({"P": {"generation": 1, "fuel": "solar"}}, years=3))
    result.save(tmp_path, charts="svg")
    assert {path.stem for path in tmp_path.glob("*.svg")} == {*CHARTS, *IMPACTS, "residual_load", "tariff"}
    assert FUEL_COLOURS["solar"] in (tmp_path / "ladder.svg").read_text()
    result.chart("costs").save(tmp_path / "costs.png")
    assert (tmp_path / "costs.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("count", "columns"), [(3, 3), (4, 2), (5, 3)])
def test_panels_fill_their_rows_and_each_has_its_years(count, columns, open_page, tmp_path):
    result = techladder.run(small({"P": {"generation": 1}}, scenarios={f"s{n}": {} for n in range(count)}, years=3))
    assert result.chart("generation").to_dict()["columns"] == columns
    result.save(tmp_path)
    page = open_page(tmp_path / "report.html")
    assert page.locator('[data-chart=generation] [aria-label^="X-axis"]').count() == count


def test_a_page_refuses_a_number_that_is_not_finite_but_not_a_label_that_reads_so():
    def page(row):
        charts = {"chart": Drawing("A chart", "", {"data": {"values": [row]}})}
        return render("analysis.html", charts, kicker="", title="", lead="", notices=[], tables={})

    assert "Infinity Island" in page({"name": "Infinity Island", "value": 1.0})
    for value in (float("nan"), float("inf")):
        with pytest.raises(ValueError, match="not JSON compliant"):
            page({"value": value})
