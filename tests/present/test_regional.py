"""A report follows its region, and its charts leave it with their titles and their numbers."""

import pandas as pd
import pytest

import techladder
from techladder.models.power.present.charts import generation
from techladder.models.power.present.market import dispatch
from techladder.models.power.present.outlooks import beside_outlooks, published
from techladder.present.ranges import rough
from techladder.present.regional import notices_by_region
from tests.builders import ROOT, command, small


def test_a_report_opens_on_the_region_in_its_address_and_saves_its_charts(world, open_page, tmp_path):
    def saved(button):
        with page.expect_download() as download:
            page.get_by_role("button", name=button, exact=True).click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        return path

    world.save(tmp_path)
    page = open_page(f"{(tmp_path / 'report.html').as_uri()}#region=India")
    assert page.input_value("#region") == "India"
    page.evaluate("document.querySelectorAll('details').forEach((each) => { each.open = true; })")
    text = page.inner_text("main")
    assert "Demand and prices: India" in text and "Beside the IEA" not in text
    assert "South Africa" in " ".join(world.notices) and "South Africa" not in text.partition("Assumptions\n")[2]
    deaths = world.data.deaths.sel(region="India", scenario="net-zero", year=2050).sum().item()
    assert f"{rough(deaths)}\n{rough(deaths / 2)} to {rough(3 * deaths)}" in text

    rows = pd.read_csv(saved("Emissions as CSV")).set_index(["region", "scenario", "year"]).value
    emitted = world.data.emissions.sel(region="India", scenario="carbon-price", year=2040).sum().item()
    assert rows["India", "carbon-price", 2040] == pytest.approx(emitted, rel=1e-3)
    assert "Emissions: India; current-policies, carbon-price" in saved("Emissions as SVG").read_text("utf-8")
    assert saved("Emissions as PNG").read_bytes().startswith(b"\x89PNG")
    page.select_option("#region", "South Africa")
    assert page.url.endswith("#region=South+Africa")


def test_charts_are_written_for_one_region(tmp_path):
    study = tmp_path / "study"
    techladder.run(small({"P": {"generation": 1}}, regions=["North", "South"], years=3)).save(study)
    assert command("run", study, "--charts", "csv", "--region", "north", "--out", tmp_path).exit_code == 0
    rows, result = pd.read_csv(tmp_path / "generation.csv"), techladder.open_result(tmp_path)
    assert set(rows.region) == {"North"}
    assert rows.value.sum() == pytest.approx(result.data.generation.sel(region="North").sum().item())
    refused = command("run", study, "--charts", "csv", "--region", "Nort", "--out", tmp_path / "other")
    assert refused.exit_code == 2 and 'Did you mean "North"' in refused.stderr and not (tmp_path / "other").exists()


def test_a_notice_is_for_the_regions_that_it_names():
    regions = ["Niger", "Nigeria", "Guinea", "Guinea-Bissau"]
    notices = ["Short in Nigeria.", "Short in Guinea-Bissau.", "Prices are floored.", "In Niger and 2 more.", "Sum."]
    found = notices_by_region(notices, regions, {"Sum.": {"Guinea": "Part."}})
    assert found["Niger"] == notices[2:4] and found["Guinea"] == [*notices[2:4], "Part."]
    assert found["Nigeria"] == [notices[0], *notices[2:4]]


def test_plant_with_capture_is_drawn_apart(world):
    where = {"region": "China", "scenario": "net-zero", "year": 2060}
    drawn, made = generation(world.data).values.sel(where), world.data.generation.sel(where)
    assert drawn.sel(series="Bioenergy with capture") == made.sel(technology="Biomass with CCS") > 0
    assert drawn.sel(series="Coal") == made.sel(technology="Coal")
    assert drawn.sum() == pytest.approx(made.sum().item())


def test_only_the_whole_world_stands_beside_the_outlooks(world):
    [listed] = beside_outlooks(world.data, world.study)
    [ours] = [row for row in listed.rows if row[:2] == ["2050", "This study, net-zero"]]
    assert float(ours[2]) == round(world.summary().wind_and_solar["net-zero", 2050])
    island = techladder.run(small({"P": {"generation": 1}}, years=31))
    assert beside_outlooks(island.data, island.study) == []


def test_the_cited_shares_are_those_of_the_publications(data_folder):
    iea = pd.read_csv(data_folder / "impacts/iea_weo2025_world.csv.gz").query("FLOW == 'Electricity generation'")
    ipcc = pd.read_csv(data_folder / "impacts/ar6_power_2050_quantiles.csv.gz").set_index(["category", "indicator"]).p50
    for row in published():
        if row["outlook"].startswith("IEA"):
            own = iea[iea.SCENARIO.str.startswith(row["outlook"][5:]) & (int(row["year"]) == iea.YEAR)]
            share = own.set_index("PRODUCT").VALUE * 100 / own.set_index("PRODUCT").VALUE["Total"]
            both = share["Wind"] + share["Solar PV"]
            theirs = [both, share["Coal: unabated"], share["Natural gas: unabated"]]
        else:
            theirs = ipcc[row["outlook"][-3:-1]][["wind_solar_pct", "coal_unabated_pct", "gas_unabated_pct"]]
        assert [int(row[key].split()[0]) for key in ("wind_and_solar", "coal", "gas")] == list(map(round, theirs))


def test_an_ensembles_report_says_once_that_the_data_cannot_carry_a_forecast(tmp_path):
    techladder.ensemble(techladder.load("Yemen", overrides={"end_year": 2030}), 8, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("cannot carry a forecast for Yemen") == 1 and "How far to trust it" in page
    assert "Sulphur dioxide" in page


def test_a_threshold_and_a_sensitivity_say_how_far_to_trust_their_region(tmp_path):
    def page(result):
        result.save(folder := tmp_path / result.data.attrs["kind"])
        return (folder / "report.html").read_text("utf-8")

    yemen = page(
        techladder.threshold(techladder.load("Yemen", overrides={"end_year": 2030}), "carbon_price", "emissions<=1")
    )
    assert yemen.count("cannot carry a forecast for Yemen") == 1 and "How far to trust it" in yemen
    india = page(
        techladder.sensitivity(techladder.load("world", overrides={"end_year": 2028}), region="india", samples=8)
    )
    assert "Which figures of India are its own" in india and "Which figures of China" not in india


def test_the_day_that_is_drawn_has_the_sun_of_a_usual_day():
    data = techladder.run(techladder.load("Vietnam"), scenarios=["current-trends"]).data
    drawn = dispatch(data).values.sel(series="Solar").values.ravel()[:-1]
    usual = data.slice_power.sel(flow="solar", year=2050).values.reshape(-1, len(drawn)).sum(axis=0)
    assert drawn / drawn.sum() == pytest.approx(usual / usual.sum(), abs=0.1)


@pytest.mark.parametrize(
    ("kind", "chart", "whose"),
    [("appraisal", "waterfall", ": Kenya; current-trends, carbon-price"), ("sweep", "sweep", ": Island; as-today")],
)
def test_the_charts_of_an_analysis_name_its_region_and_scenarios(kind, chart, whose, tmp_path):
    result = techladder.open_result(ROOT / f"tests/samples/revision-2/{kind}.nc")
    result.save(tmp_path, charts="csv")
    title = result.chart(chart).to_dict()["title"]["text"]
    assert title.endswith(whose) and f'"about":"{whose[2:]}"' in (tmp_path / "report.html").read_text("utf-8")
    file = "chart-sweep.csv" if kind == "sweep" else f"{chart}.csv"  # sweep.csv is the table of variants
    assert set(pd.read_csv(tmp_path / file).chart) == {title}
