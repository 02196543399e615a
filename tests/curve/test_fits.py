import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import techladder
from techladder import curve
from tests.builders import ROOT, command

EXAMPLE = ROOT / "examples/module_costs.csv"
DOUBLING = 2.0 ** np.arange(12)
NOISE = np.exp(np.random.default_rng(1).normal(0, 0.02, 12))


def written(tmp_path, text):
    (tmp_path / "costs.csv").write_text(text, encoding="utf-8")
    return tmp_path / "costs.csv"


@pytest.mark.parametrize(
    ("name", "method", "percent"),
    [
        ("solar", "levels", 20.84),
        ("solar", "differences", 21.11),
        ("wind", "levels", 14.48),
        ("wind", "differences", 14.23),
    ],
)
def test_published_series_give_the_reference_rates(data_folder, name, method, percent):
    file = data_folder / f"learning/{name}_lcoe_vs_cumulative_generation.csv"
    found = json.loads(command("curve", "fit", file, "--method", method, "--json").stdout)
    assert found["learning_rate"] == pytest.approx(percent / 100, abs=5e-5)
    assert found["n"] == len(pd.read_csv(file))


@given(st.floats(-0.3, 0.6), st.floats(1e-3, 1e6), st.floats(1e-3, 1e9), st.sampled_from(["levels", "differences"]))
def test_an_exact_curve_gives_its_rate_in_any_units(rate, cost, start, method):
    found = curve.fit(cost=cost * (1 - rate) ** np.arange(12), cumulative=start * DOUBLING, method=method)
    assert found.learning_rate == pytest.approx(rate, abs=1e-9)


def test_the_interval_is_that_of_a_linear_regression():
    cost = 100 * DOUBLING**-0.3 * NOISE
    line = stats.linregress(np.log2(DOUBLING), np.log2(cost))
    half = stats.t.ppf(0.975, 10) * line.stderr
    found = curve.fit(cost=cost, cumulative=DOUBLING).as_dict()
    assert found["progress_ratio_interval"] == pytest.approx([2 ** (line.slope - half), 2 ** (line.slope + half)])
    assert found["r_squared"] == pytest.approx(line.rvalue**2)


def test_a_floor_agrees_with_a_general_solver():
    cost = (20 + 80 * DOUBLING**-0.5) * NOISE
    (floor, _, exponent), _ = optimize.curve_fit(
        lambda x, f, a, b: np.log(f + a * x**-b), DOUBLING, np.log(cost), [10, 90, 0.4]
    )
    found = curve.fit(cost=cost, cumulative=DOUBLING, floor="fit")
    assert (found.floor.value, found.learning_exponent) == pytest.approx((floor, exponent), rel=1e-4)
    assert found.floor.low < 20 < found.floor.high
    assert "above a floor" in " ".join(found.sentences())
    given_floor = curve.fit(cost=20 + 80 * DOUBLING**-0.5, cumulative=DOUBLING, floor=20)
    assert given_floor.learning_exponent == pytest.approx(0.5)


def test_two_phases_find_a_break_only_where_there_is_one():
    cost = np.where(DOUBLING < 64, DOUBLING**-0.5, 64**-0.4 * DOUBLING**-0.1) * NOISE
    found = curve.fit(cost=cost, cumulative=DOUBLING, phases=2).as_dict()["two_phases"]
    assert found["is_better"] and found["break_cumulative_interval"][0] < 64 < found["break_cumulative_interval"][1]
    assert (found["first_learning_rate"], found["second_learning_rate"]) == pytest.approx((0.293, 0.067), abs=0.015)
    assert not curve.fit(cost=DOUBLING**-0.3, cumulative=DOUBLING, phases=2).phases.is_better


def test_a_time_trend_is_given_for_comparison():
    found = curve.fit(cost=0.9 ** np.arange(12), cumulative=np.arange(1, 13), year=range(2000, 2012)).as_dict()
    assert found["time_trend"]["yearly_fall"] == pytest.approx(0.1)


def test_rising_costs_give_a_negative_rate_and_a_notice(tmp_path):
    done = command("curve", "fit", written(tmp_path, "cost,cumulative\n100,1\n110,2\n121,4\n"), "--json")
    assert json.loads(done.stdout)["learning_rate"] == pytest.approx(-0.1)
    assert "negative" in done.stderr


def test_yearly_production_is_added_to_the_prior(tmp_path):
    file = written(tmp_path, "Year,Price,Annual shipments\n2002,64,4\n2000,100,1\n2001,80,2\n")
    assert curve.fit(file, prior=1).learning_rate == pytest.approx(0.2)
    assert "--prior" in command("curve", "fit", file).stderr


def test_every_downloaded_series_is_read_as_pandas_reads_it(data_folder):
    files = sorted((data_folder / "learning/pcdb_raw").glob("*.csv"))
    assert len(files) == 11
    for file in files:
        cost, _, yearly, before = pd.read_csv(file).dropna().to_numpy().T
        slope = np.polyfit(np.log2(yearly + before), np.log2(cost), 1)[0]
        assert curve.fit(file).progress_ratio == pytest.approx(2**slope), file.name


def test_a_data_frame_of_many_technologies():
    rates = {"Wind": 0.1, "Solar": 0.25}
    rows = [(name, 2000 + n, (1 - rate) ** n, 2**n) for n in range(5) for name, rate in rates.items()]
    frame = pd.DataFrame([*rows, ("New", 2004, 1, 1)], columns=["Technology", "Year", "Cost", "Cumulative capacity"])
    found = curve.fit_all(frame)
    assert {name: fit.learning_rate for name, fit in found.fits.items()} == pytest.approx(rates)
    assert list(found.skipped) == ["New"]
    assert curve.fit(frame, technology="solar").learning_rate == pytest.approx(0.25)
    with pytest.raises(techladder.InputError, match="3 technologies"):
        curve.fit(frame)


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        ("2000,9,1\n2001,0,2\n2002,-1,4\n", "lines 3, 4: cost must be above 0"),
        ("2000,9,1\n2001,8,5\n2002,7,4\n", "line 4: cumulative production falls"),
        ("2000,9,1\n2001,8,2\n2001,7,4\n", "lines 3, 4: the same year"),
        ("2000,9,1\n2001,8,2\n", "too few points (lines 2, 3)"),
        ("2000,9,1\n2001,eight,2\n2002,7,4\n2003,6,8\n", "line 3"),
        ("", "no rows"),
    ],
)
def test_bad_rows_are_named(tmp_path, rows, advice):
    done = command("curve", "fit", written(tmp_path, f"year,cost,cumulative\n{rows}"))
    assert done.exit_code == 2 and "costs.csv" in done.stderr and advice in done.stderr


def test_an_ambiguous_column_is_asked_for(tmp_path):
    file = written(tmp_path, "Module price,System price,Cumulative GW\n100,200,1\n80,180,2\n64,162,4\n")
    asked = command("curve", "fit", file)
    assert asked.exit_code == 2 and "--cost" in asked.stderr
    done = command("curve", "fit", file, "--cost", "system", "--json")
    assert json.loads(done.stdout)["learning_rate"] == pytest.approx(0.1)
    assert 'cost is "System price"' in done.stderr


def test_a_name_stays_text_in_the_page_and_the_table(tmp_path, open_page):
    names = ("=1+1", "<img src=x onerror=alert(1)>")
    rows = "".join(f"{name},{0.8**n},{2**n}\n" for name in names for n in range(4))
    command("curve", "fit", written(tmp_path, f"technology,cost,cumulative\n{rows}"), "--out", tmp_path / "out")
    assert names[1] in open_page(tmp_path / "out/report.html").text_content("body")
    assert "\n=1+1" not in (tmp_path / "out/table.csv").read_text(encoding="utf-8-sig")


def test_a_fit_written_into_a_study_changes_its_costs_and_ensembles(copy):
    fit = curve.fit(cost=0.7 ** np.arange(12) * NOISE, cumulative=DOUBLING)
    curve.write_to_study(fit, copy, "solar pv")
    data = techladder.run(copy, scenarios=["mitigation"]).data.sel(technology="Solar PV").squeeze()
    doublings = float(np.log2(data.experience[-1] / data.experience[0]))
    assert float(data.capital_cost[-1] / data.capital_cost[0]) == pytest.approx(fit.progress_ratio**doublings, rel=0.01)
    assert "parameters.learning_rate.Solar PV" in (copy / "uncertainty.csv").read_text(encoding="utf-8-sig")


def test_nothing_is_written_for_an_unknown_technology(copy):
    before = {path: path.read_bytes() for path in copy.iterdir()}
    done = command("curve", "prior", "modules", "--into", copy, "--as", "Solar PW")
    assert done.exit_code == 2 and "Solar PV" in done.stderr
    assert {path: path.read_bytes() for path in copy.iterdir()} == before
