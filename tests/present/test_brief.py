"""What a reader of a brief sees: its words, its printed sums, and its pages."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import techladder
from techladder.present.appraisal_figures import apportioned
from techladder.present.appraisal_listings import accounts, split
from techladder.present.appraisal_words import Words
from tests.builders import ROOT, command
from tests.present import firefox

ISLAND = ROOT / "examples/island"


@pytest.fixture(scope="module")
def india():
    return techladder.appraise(ROOT / "examples/india-coal-exit.yaml", "coal-exit", "current-policies", members=4)


def on_island(scenario, **more):
    study = techladder.load(ISLAND, overrides={"scenarios.new": scenario})
    return techladder.appraise(study, "new", "as-today", members=0, **more)


def number(text):
    return float(text.replace(",", "") or 0)


def test_the_first_page_says_what_changes_where_and_whose_totals_these_are(india):
    page = " ".join(Words(india.data).opening())
    assert "Phase-out of Coal in India: no new plant from 2030, and the last closes by 2055." in page
    assert "Price of gas in all regions: 50% higher by 2035" in page
    assert "Totals are for all 20 regions" in page and "In India itself, emissions fall by" in page
    assert re.search(r"deaths from air pollution fall by \d,?\d0", page) and "_" not in page


def test_dearer_gas_is_kept_out_of_what_the_policy_costs_consumers(india):
    """With two parts, a part is the mean of its effects with and without the other."""
    own = india.study.settings.scenarios["coal-exit"].model_dump(by_alias=True, exclude_unset=True)
    halves = {f"scenarios.{key}": {"extends": "current-policies", key: own[key]} for key in ("policies", "adjust")}
    study = techladder.load(ROOT / "examples/india-coal-exit.yaml", overrides=halves)
    data = techladder.run(study, ["current-policies", "policies", "adjust", "coal-exit"]).data
    none, policy, gas, both = data.consumer_cost.sum("region").values[:, 1:] @ 1.06 ** -np.arange(1.0, 27)
    said = re.findall(r"(?:C|them, c)onsumers pay ([\d,]+) billion USD more", " ".join(Words(india.data).finding()))
    assert list(map(number, said)) == pytest.approx(
        [(policy - none + both - gas) / 2, (gas - none + both - policy) / 2], abs=1.5
    )


def test_printed_rows_and_columns_add_up_and_a_loss_reads_as_one(india):
    words = Words(india.data)
    rows = {row[0].strip(): row for row in accounts(words).rows if not row[0].startswith("Cost for each")}
    shown = {name: np.array(list(map(number, row[2:6]))) for name, row in rows.items()}
    for baseline, policies, assumptions, scenario in shown.values():
        assert baseline + policies + assumptions == pytest.approx(scenario, abs=1e-9)
    rest = shown["Consumers' bills"] - shown["Public purse, net revenue"] - shown["Owners' earnings"]
    np.testing.assert_allclose(rest, shown["Resource cost"], atol=1e-9)
    assert [number(row[1]) for row in split(words).rows] == shown["Emissions"][1:3].tolist()


def test_a_subsidy_is_a_loss_to_the_purse():
    words = Words(on_island({"policies": [{"kind": "capital_subsidy", "technology": "Solar", "value": 0.3}]}).data)
    [purse] = [row for row in accounts(words).rows if row[0].startswith("Public purse")]
    assert number(purse[3]) < 0 and "a loss" in purse and "the public purse loses" in " ".join(words.finding())


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=9))
def test_rounded_terms_keep_their_sum_and_stay_near(values):
    found = apportioned(np.array(values), round(sum(values)))
    assert found.sum() == round(sum(values)) and np.abs(found - values).max() <= 1


def test_one_reform_is_one_bar_under_its_name():
    policies = [
        {"kind": "capital_subsidy", "name": "<b>Sun Act", "technology": "Solar", "value": 0.2},
        {"kind": "feed_in", "name": "<b>Sun Act", "technology": "Solar", "value": 10},
        {"kind": "carbon_price", "value": 20, "from": 2027},
    ]
    found = on_island({"title": "The reform", "policies": policies})
    [rows] = found.chart("waterfall").to_dict()["datasets"].values()
    bars = [row["name"].strip() for row in rows]
    assert bars[::3] == ["as-today", "The reform"] and set(bars[1:3]) == {"<b>Sun Act", "Carbon price"}


def test_a_phase_out_of_cars_ends_their_sales_and_closes_nothing():
    ending = {"kind": "phase_out", "technology": "combustion", "region": "China", "from": 2027, "year": 2030}
    own = {"extends": "current-policies", "policies": [ending]}
    study = techladder.load("cars", overrides={"end_year": 2030, "scenarios.own": own})
    page = " ".join(Words(techladder.appraise(study, "own", "current-policies", members=0).data).opening())
    assert "in China: sales fall from 2027, to none in 2030." in page and "plant" not in page


def test_a_sectors_brief_says_what_the_grid_emits_and_names_no_price_that_is_replaced():
    study = techladder.load("cars", overrides={"end_year": 2032})
    found = techladder.appraise(study, "net-zero", "current-policies", by="kind", members=0)
    page = " ".join(Words(found.data).opening())
    runs = techladder.run(study, ["current-policies", "net-zero"]).data
    more = runs.grid_emissions.sum(["region", "technology"]).integrate("year").diff("scenario").item()
    assert number(re.search(r"emissions of the grid, which rise by ([\d,.]+) Mt", page)[1]) == pytest.approx(
        more, abs=1
    )
    assert "“advanced”: 50 USD/t" in page and "“advanced”: 35 USD/t" not in page


def test_a_lack_of_firm_capacity_is_on_the_first_page():
    exits = [{"kind": "phase_out", "fuel": ["coal", "gas", "oil"], "from": 2026, "year": 2030}]
    study = techladder.load("Vietnam", overrides={"end_year": 2034, "scenarios.exit": {"policies": exits}})
    found = techladder.appraise(study, "exit", "current-trends", members=0)
    run = techladder.run(study, "exit").data
    lacking = float((1 - run.firm_capacity / run.firm_need).max())
    assert lacking > 0.02 and f"up to {lacking:.0%} short" in " ".join(Words(found.data).opening())


def test_impacts_are_those_of_the_two_runs():
    found, runs = techladder.appraise(ISLAND, "subsidy", "as-today", members=0), techladder.run(ISLAND).data
    change = runs[["jobs", "deaths", "fuel_imports"]].sum(["technology", "region"]).diff("scenario").squeeze()
    assert found.change["jobs"] == pytest.approx(change.jobs.values[1:].mean())
    assert found.change["deaths"] == pytest.approx(change.deaths.values[1:].sum())
    assert found.change["fuel_imports"] == pytest.approx(change.fuel_imports.values[1:] @ 1.07 ** -np.arange(1.0, 16))


@pytest.mark.parametrize(
    "asked",
    [
        ["appraise", "--scenario", "carbon-price", "--against", "current-trends", "-n", 0],
        ["sweep", "--vary", "carbon_price=0,50"],
        ["optimise", "--lever", "phase_out.Coal=2030:2050", "--target", "emissions<=1000", "-n", 2],
    ],
    ids=lambda asked: asked[0],
)
def test_a_war_is_said_at_the_top_and_past_errors_further_down(asked, tmp_path):
    done = command(asked[0], "Ukraine", *asked[1:], "--set", "end_year=2030", "--out", tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert done.exit_code == 0 and "War or armed conflict" in " ".join(done.output.split())
    assert page.index("War or armed conflict") < page.index("<h1>") < page.index("How far to trust it")


def pages_of(pdf):
    if shutil.which("pdftotext") is None:
        pytest.skip("no pdftotext was found on PATH")
    return (
        subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode().split("\f")
    )


@pytest.fixture(scope="module")
def briefs(india, tmp_path_factory):
    """A short one, and one with as many parts as a brief shows."""
    study = techladder.load("world", overrides={"end_year": 2040})
    world = techladder.appraise(study, "net-zero", "current-policies", members=2)
    assert world.parts.cumulative_emissions["The demand table"] > 0 > world.parts.cumulative_emissions["Carbon price"]
    folders = [tmp_path_factory.mktemp("brief") for _ in range(2)]
    for found, folder in zip((india, world), folders, strict=True):
        found.save(folder)
    return [folder / "report.html" for folder in folders]


def check_pages(pdf):
    first, second, third, *rest = (" ".join(page.split()) for page in pages_of(pdf))
    assert all(text in first for text in ("Policy appraisal", "From “current-policies”", "How far to trust it"))
    assert "What does the work" in first + second and all(text in second for text in ("Fuel imports", "The annex has"))
    assert third.startswith("Annex") and "Made with techladder" in " ".join(rest)


@pytest.mark.slow
def test_a_brief_prints_on_two_pages_in_chromium(briefs, open_page):
    for page in map(open_page, briefs):
        for paper in firefox.PAPERS:
            check_pages(page.pdf(format=paper))


@pytest.mark.slow
def test_a_brief_prints_on_two_pages_in_firefox(briefs, tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox") or pytest.skip("no Firefox was found on PATH")
    with firefox.running(program, tmp_path) as browser:
        for path in briefs:
            for paper in firefox.PAPERS:
                check_pages(browser.pdf(path, paper))
