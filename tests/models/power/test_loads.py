"""Residual load, the hardest week and unserved energy, in results and reports."""

import numpy as np
import pytest

import techladder
from techladder.models.power.present import grid
from tests.builders import run_small, small

HOURS = np.arange(8760)
SUN = 1.0 * (abs(HOURS % 24 - 11.5) < 6)
PEAK = range(4000, 4010)


@pytest.fixture(scope="module")
def peaky(tmp_path_factory):
    """`world`, where Japan's load triples for ten hours."""
    folder = techladder.new_study(tmp_path_factory.mktemp("peaky") / "study", "world")
    rows = (f"Japan,{h + 1},{1 + 2 * (h in PEAK)},{SUN[h]},{1 + h // 100 % 3}" for h in HOURS)
    (folder / "profiles.csv").write_text("\n".join(["region,hour,demand,solar,wind", *rows]))
    return lambda shared=True, **more: techladder.load(
        folder, overrides={"end_year": 2030, **more} | ({"tables.profiles": "profiles.csv"} if shared else {})
    )


@pytest.mark.parametrize("rule", ["orders", "shares"])
@pytest.mark.slow
def test_the_week_balances_and_survives_saving(peaky, rule, tmp_path):
    techladder.run(peaky(**{"power.hourly_year": 2027, "diffusion.investment": rule}), "net-zero").save(tmp_path / "a")
    result = techladder.open_result(tmp_path / "a")
    data = result.data.sel(scenario="net-zero", region="Japan", profile_region="Japan", year=2027)
    demand, mean = data.week_power.sel(flow="demand"), float(data.demand) / 8.76 / (1 + 20 / 8760)
    assert data.week_power.drop_sel(flow="demand").sum("flow").values == pytest.approx(demand.values)
    assert demand.values[np.array(PEAK) + 1 - int(data.week_start)] == pytest.approx(3 * mean)
    assert data.unserved_energy == pytest.approx(data.week_power.sel(flow="unserved").sum())
    assert data.unserved_hours == 10  # the start year's fleet could not have served that peak, and none is built for it
    result.save(tmp_path / "b")
    page = (tmp_path / "b/report.html").read_text(encoding="utf-8")
    assert "The hardest week of 2027" in page and "Unserved energy" in page
    assert "Japan" in result.chart("hardest_week").to_dict()["title"]["text"]


def test_scenarios_may_differ_in_profile_and_rule(peaky, tmp_path):
    scenarios = {"shares": {"set": {"diffusion.investment": "shares"}}, "own": {"tables": {"profiles": "profiles.csv"}}}
    result = techladder.run(peaky(shared=False, scenarios=scenarios))
    result.save(tmp_path)
    assert result.data.hourly_year.values.tolist() == [[0], [2030]]
    drawn = grid.charts(result.data)
    assert list(drawn) == ["residual_load", "hardest_week"]
    assert (drawn["residual_load"].values.sel(region="Japan", year=0) > 0).all()
    assert drawn["hardest_week"].values.scenario.values.tolist() == ["own"]


def test_the_year_must_be_in_the_run(peaky):
    with pytest.raises(techladder.InputError, match=r"hourly_year is 2031\. Choose one from 2024 to 2030"):
        peaky(**{"power.hourly_year": 2031})


def test_residual_load_without_wind_or_sun_is_demand_less_must_run():
    data = run_small({"Base": {"generation": 20}, "Gas": {"generation": 67.6, "role": "flexible"}}, years=2)
    loads = data.residual_load.isel(year=0)
    assert float(loads @ data.band_hours) == pytest.approx(67.6 / 8.76, rel=1e-3)
    assert (np.diff(loads) < 0).all()


def test_the_caption_says_that_the_engine_had_no_hours():
    title = techladder.run(small({"P": {"generation": 1}}, years=2)).chart("residual_load").to_dict()["title"]
    assert "The engine did not use them" in " ".join(title["subtitle"])
