"""Each row of a sweep is the run that a user could make by hand."""

import json

import numpy as np
import pandas as pd
import pytest

import techladder
from tests.builders import ROOT, command

ISLAND = ROOT / "examples/island"


def test_rows_are_in_the_order_given_and_equal_single_runs():
    vary = {"carbon_price": [40, 0], "discount_rate": [0.04, 0.1], "parameters.capital_cost.Solar": ["0.5x", "1.5x"]}
    table = techladder.sweep(ISLAND, vary, scenarios=["as-today", "subsidy"], year=2035).summary()
    assert table.scenario.tolist() == ["as-today"] * 8 + ["subsidy"] * 8
    assert table.carbon_price[:8].tolist() == [40] * 4 + [0] * 4
    for row in (table.iloc[at] for at in (1, 6, 10, 13)):
        adjust = [
            {"input": "policies.carbon_price", "change": "at_least", "value": int(row.carbon_price)},
            {"input": "parameters.capital_cost.Solar", "change": "factor", "value": float(row.iloc[3])},
        ]
        changes = {
            "discount_rate": float(row.discount_rate),
            "scenarios.own": {"extends": row.scenario, "adjust": adjust},
        }
        run = techladder.run(techladder.load(ISLAND, overrides=changes), "own").data.squeeze()
        assert row.emissions == pytest.approx(float(run.emissions.sel(year=2035).sum()), rel=1e-5)
        assert row.tariff == pytest.approx(float(run.tariff.sel(year=2035)), rel=1e-5)
        bills = run.consumer_cost.values[1:] @ 1.07 ** -np.arange(1.0, 16)  # at the study's own rate
        assert row.consumer_cost == pytest.approx(bills, rel=1e-5)


def test_fifty_variants_make_one_table_and_a_grid_of_labelled_cells(tmp_path):
    vary = ["--vary", "carbon_price=0:90:10", "--vary", "capital_subsidy.solar=0:40:10%"]
    done = command("sweep", ISLAND, *vary, "--outcome", "share.solar", "--json", "--excel", "--out", tmp_path)
    table, printed = pd.read_csv(tmp_path / "sweep.csv"), json.loads(done.stdout)
    assert len(table) == len(printed["variants"]) == 50 and table["capital_subsidy.solar"].max() == 0.4
    assert set(pd.read_csv(tmp_path / "columns.csv").column) == set(table) - {"scenario", "failure"}
    assert table["share.solar"].iloc[-1] > table["share.solar"].iloc[0]
    picture = techladder.open_result(tmp_path).chart("sweep")._repr_mimebundle_()["image/svg+xml"]
    assert picture.count('aria-roledescription="text mark"') == 50


def test_a_variant_that_fails_keeps_its_row():
    found = techladder.sweep(ISLAND, {"capacity_cap.Diesel": [0, 10], "phase_out.Gas": [2026]})
    table = found.summary()
    assert "demand cannot be met" in table.failure[0] and np.isnan(table.emissions[0])
    assert table.failure[1] == "" and table.emissions[1] > 0 and "1 of 2 variants failed" in found.notices[-1]


@pytest.mark.parametrize(
    ("study", "vary"),
    [("cars", {"purchase_subsidy.battery": [0, 5000]}), ("anderson-winne-2004", {"carbon_price": [0, 50]})],
)
def test_other_models_are_swept_too(study, vary, tmp_path):
    found = techladder.sweep(study, vary)
    found.save(tmp_path)
    assert found.summary().emissions[1] < found.summary().emissions[0]


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        (["carbon_price"], "KEY=A,B,C"),
        (["carbon_price=1,,2"], "a value is missing"),
        (["carbon_price=1,1"], "given twice"),
        (["carbon_price=1", "carbon_price=2"], "given twice"),
        (["carbon_price=low"], "not a number"),
        (["carbon_price=-5"], "out of range"),
        (["capital_subsidy.solar=30"], "out of range"),
        (["carbon_price=100:0:10"], "upwards"),
        (["carbon_price=2x,50"], "as factors"),
        (["end_year=2030,2035"], "--set"),
        (["carbon_prise=1"], "carbon_price"),
    ],
)
def test_a_mistake_is_named(vary, said, tmp_path):
    done = command("sweep", ISLAND, *(word for text in vary for word in ("--vary", text)), "--out", tmp_path / "o")
    assert done.exit_code == 2 and said in " ".join(done.stderr.split()) and not (tmp_path / "o").exists()
