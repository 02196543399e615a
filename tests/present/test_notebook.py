"""Results, studies and charts in Jupyter, and the example notebook."""

import re
from html import escape

import altair as alt
import pandas as pd
import pytest

import techladder
from techladder import curve, markup
from techladder.present.summary import rounded
from techladder.result import KINDS
from tests.builders import ROOT, small, uncertain
from tests.models.cars.showroom import outlook_file

NOTEBOOK = ROOT / "examples/compare-policies.ipynb"
ISLAND, COSTS = ROOT / "examples/island", ROOT / "examples/module_costs.csv"
SAMPLES = sorted((ROOT / "tests/samples").glob("*/*.nc"))
TAGGED = "<i>A&B</i>"


def hindcast(folder):
    rows = (f"Spain,ESP,{2005 + t},{40 - t},30,{1 + t},1,5,9,3,1" for t in range(10))
    fuels = ("coal", "gas", "solar", "oil", "nuclear", "hydro", "wind", "bioenergy")
    header = "Entity,Code,Year," + ",".join(f"Electricity from {fuel} - TWh" for fuel in fuels)
    (folder / "generation.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return techladder.hindcast(folder / "generation.csv", origin=2011, horizon=3)


def coupled(_):
    cars, power = (techladder.load(name, overrides={"end_year": 2027}) for name in ("cars", "world"))
    return techladder.couple(cars, power, scenarios=["current-policies"])


# For each kind: how to make one, a heading with its unit, and a figure that it has to show.
EVERY_KIND = {
    "run": (lambda _: techladder.run(ISLAND), "Emissions<br>Mt CO2", lambda r: rounded(r.summary().emissions.iloc[-1])),
    "coupled": (coupled, "<br>Mt CO2", lambda r: rounded(r.summary().iloc[-1, 0])),
    "coupled_ensemble": (
        lambda folder: techladder.ensemble(coupled(folder), 2, scenarios="current-policies"),
        "Emissions<br>Mt CO2",
        lambda r: rounded(r.summary().emissions_50.iloc[-1]),
    ),
    "ensemble": (
        lambda _: techladder.ensemble(ISLAND, 16),
        "Emissions<br>Mt CO2",
        lambda r: "{} ({} to {})".format(*(rounded(r.summary()[f"emissions_{q}"].iloc[-1]) for q in (50, 10, 90))),
    ),
    "sensitivity": (
        lambda _: techladder.sensitivity(ISLAND, "emissions", samples=16),
        "Alone<br>%",
        lambda r: f"{100 * r.summary().total.iloc[0]:.1f} ±",
    ),
    "threshold": (
        lambda _: techladder.threshold(ISLAND, "carbon_price", "emissions<=0.5", probability=0.5, members=8),
        "carbon_price<br>USD/t CO2",
        lambda r: escape(r.answer),
    ),
    "appraisal": (
        lambda _: techladder.appraise(ISLAND, "subsidy", "as-today", members=0),
        "Emissions<br>kt CO2",
        lambda r: r.parts.index[0],
    ),
    "optimum": (
        lambda _: techladder.optimise(ISLAND, "carbon_price", "emissions<=0.5", members=8),
        "Extra cost<br>",
        lambda r: f">{r.package['carbon_price']:g} USD/t CO2<",
    ),
    "sweep": (
        lambda _: techladder.sweep(ISLAND, {"carbon_price": [0, 50]}),
        "<br>Mt CO2/yr",
        lambda r: f">{r.summary().emissions.iloc[-1]:.4g}<",
    ),
    "climate": (
        lambda _: techladder.climate(techladder.run(ISLAND, "as-today"), "constant"),
        "CO2<br>ppm",
        lambda r: f"{r.summary().concentration_50.iloc[-1]:.0f} (",
    ),
    "hindcast": (hindcast, "percentage points", lambda r: f">{r.mix_error:.1f}<"),
    "sales_hindcast": (
        lambda folder: techladder.hindcast(outlook_file(folder / "ev.csv"), origin=2019, horizon=5, sector="cars"),
        "percentage points",
        lambda r: f">{r.share_error:.1f}<",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_shows_its_figures_with_units_and_names_a_chart_that_exists(kind, tmp_path):
    make, heading, figure = EVERY_KIND[kind]
    result = make(tmp_path)
    page = result._repr_html_()
    assert result.data.attrs["kind"] == kind and heading in page and figure(result) in page
    assert all(escape(notice) in page for notice in result.notices)
    name = re.search(r"\.chart\(&quot;(\w+)&quot;\)", page)[1]
    assert result.chart(name)._repr_mimebundle_()["image/svg+xml"].startswith("<svg")


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_saved_result_of_any_engine_and_its_study_show_themselves(path):
    result = techladder.open_result(path)
    assert "<table" in result._repr_html_()
    assert all(f">{name}<" in result.study._repr_html_() for name in result.study.scenarios)


@pytest.mark.parametrize(
    "make",
    [
        lambda: curve.fit(COSTS),
        lambda: curve.fit_all(COSTS),
        lambda: curve.forecast(COSTS),
        lambda: curve.backtest(COSTS),
        lambda: curve.breakeven(cost=8.9, cumulative=0.28, progress_ratio=[0.7, 0.8], target=1),
    ],
    ids=["fit", "fit_all", "forecast", "backtest", "breakeven"],
)
def test_a_curve_shows_its_finding_and_a_row_for_each_of_its_rows(make):
    found = make()
    page = found._repr_html_()
    assert escape(" ".join(found.sentences())) in page and page.count("<tr>") == 1 + len(found.rows())


def test_what_the_user_wrote_is_escaped():
    price = {"kind": "carbon_price", "value": 50, "technology": TAGGED}
    study = small(
        {TAGGED: {"generation": 10, "emission_factor": 1}, "Clean": {"generation": 10, "emission_factor": 0}},
        years=5,
        regions=[TAGGED],
        uncertainty=[
            uncertain(name, key, "factor", "uniform", low=0.9, high=1.1)
            for name, key in ((TAGGED, "demand"), ("O&M", "parameters.variable_om.Clean"))
        ],
        scenarios={"base": {}, TAGGED: {"description": TAGGED, "policies": [price]}},
        **dict.fromkeys(("name", "title", "description"), TAGGED),
    )
    run = techladder.run(study)
    table = {"technology": TAGGED, "year": range(2020, 2024), "cost": [100, 81, 63, 52], "cumulative": [1, 2, 4, 8]}
    for shown in (
        study,
        techladder.Result(run.data.assign_attrs(notices=TAGGED), study),
        techladder.ensemble(study, 4),
        techladder.sensitivity(study, "emissions", scenario=TAGGED, samples=8),
        techladder.threshold(study, "carbon_price", "emissions<=9", region=TAGGED),
        techladder.appraise(study, TAGGED, "base", members=0),
        curve.fit_all(pd.DataFrame(table)),
    ):
        page = shown._repr_html_()
        assert "<i>" not in page and escape(TAGGED) in page
    assert "<i>" not in run.chart("generation")._repr_mimebundle_()["image/svg+xml"]


def test_a_long_table_is_cut_and_says_so():
    page = markup.table("", ["n"], [[str(n)] for n in range(100)])
    assert page.count("<td") == markup.MOST_ROWS and "of 100 rows" in page


def test_an_interactive_chart_or_a_chosen_renderer_is_left_to_altair():
    chart = curve.fit(COSTS).chart()
    assert "text/html" in chart.interactive()._repr_mimebundle_()
    with alt.renderers.enable("html"):
        assert "text/html" in chart._repr_mimebundle_()


def test_the_example_is_stored_without_outputs():
    nbformat = pytest.importorskip("nbformat", exc_type=ModuleNotFoundError)
    cells = [cell for cell in nbformat.read(NOTEBOOK, 4).cells if cell.cell_type == "code"]
    assert cells and not any(cell.outputs or cell.execution_count for cell in cells)


@pytest.mark.usefixtures("world")  # so that the notebook finds the kernel compiled
@pytest.mark.slow
def test_the_example_runs_in_jupyter_and_shows_tables_and_charts(tmp_path):
    nbformat, nbclient = (pytest.importorskip(name, exc_type=ModuleNotFoundError) for name in ("nbformat", "nbclient"))
    notebook = nbformat.read(NOTEBOOK, 4)
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [cell.outputs[-1].data for cell in cells]
    assert ["image/svg+xml" in each for each in shown] == [".chart(" in cell.source for cell in cells]
    assert sum('class="techladder' in each.get("text/html", "") for each in shown) == 4
