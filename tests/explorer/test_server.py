"""The explorer's server, without a browser."""

import io
import json
import socket
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient

import techladder
from techladder.explorer.runs import MEMBERS, Runs
from techladder.explorer.server import create_app, first_state
from techladder.explorer.state import Design, State
from techladder.explorer.views import View, difference
from techladder.present.summary import rounded
from tests.builders import ROOT, command, small

ISLAND = ROOT / "examples/island"


class Explorer:
    def __init__(self, study, **overrides):
        self.runs = Runs(techladder.load(study, overrides=overrides))
        self.client = TestClient(create_app(self.runs), base_url="http://127.0.0.1:8350")

    def state(self, *settings, scenario=None, start=None, **more):
        state = first_state(self.runs).model_dump()
        state["yours"] |= {"settings": settings} | {
            k: v for k, v in {"scenario": scenario, "start": start}.items() if v
        }
        return state | more

    def view(self, state):
        return self.client.post("/view", json={"state": state}).json()

    def data(self, *settings, **more):
        return self.runs.run(Design(**self.state(*settings, **more)["yours"])).data

    def download(self, state, kind, chart=""):
        return self.client.post("/download", json={"state": state, "kind": kind, "chart": chart})

    def slow(self, kind, state):
        return [json.loads(line) for line in self.client.post(f"/{kind}", json=state["yours"]).text.splitlines()]


@pytest.fixture(scope="module")
def explorer():
    return Explorer("world", end_year=2050)


def every_control(explorer, scenario, region):
    """Each a little way from where it starts."""
    for control in explorer.runs.controls(scenario, region).values():
        least, most, _, unit = control.range
        start = least if control.default is None else control.default
        if control.regional or not region:
            yield control.key, region, start + (most - least) / 16 if unit else most - 3


@pytest.mark.parametrize(
    ("study", "scenario", "region", "overrides"),
    [
        ("world", "net-zero", "India", {"end_year": 2045}),
        ("anderson-winne-2004", "innovation", "", {}),
        ("cars", "carbon-price", "India", {"end_year": 2045}),
        ("stabilisation", "stabilised", "", {"wedges.climate": False}),
    ],
)
@pytest.mark.slow
def test_run_reproduces_the_download_exactly(study, scenario, region, overrides, tmp_path):
    explorer = Explorer(study, **overrides)
    settings = [each for at in {"", region} for each in every_control(explorer, scenario, at)]
    settings = [each for each in settings if not each[0].startswith("phase_out") or "Coal" in each[0]]
    state = explorer.state(*settings, scenario=scenario, start=explorer.runs.years[3])
    state["pinned"] = state["yours"] | {"settings": settings[:1]}
    (tmp_path / "scenario.yaml").write_bytes(explorer.download(state, "yaml").content)
    chosen = ("--scenario", "pinned", "--scenario", "explored")
    done = command("run", tmp_path / "scenario.yaml", *chosen, "--out", tmp_path / "out")
    assert done.exit_code == 0, done.stderr
    again = techladder.open_result(tmp_path / "out").data
    for name, key in (("pinned", "pinned"), ("explored", "yours")):
        for variable, values in explorer.runs.run(Design(**state[key])).data.items():
            np.testing.assert_array_equal(
                again[variable].sel({"scenario": name} if "scenario" in again[variable].dims else {}), values
            )
    tables = (io.BytesIO(explorer.download(state, "csv").content), tmp_path / "out/iamc.csv")
    pd.testing.assert_frame_equal(*map(pd.read_csv, tables))


@pytest.mark.parametrize("study", ["world", "anderson-winne-2004", "stabilisation", "cars", "trucks", "heat"])
@pytest.mark.slow
def test_every_featured_control_changes_the_result(study):
    explorer = Explorer(study, **({"wedges.climate": False} if study == "stabilisation" else {}))
    scenario = {"anderson-winne-2004": "demonstration", "stabilisation": "as-planned"}.get(study, "carbon-price")
    base, controls = explorer.data(scenario=scenario), explorer.runs.controls(scenario, "")
    featured = [setting for setting in every_control(explorer, scenario, "") if controls[setting[0]].featured]
    assert len(featured) > 10
    # A target or a cap acts only once it binds.
    featured = [(key, region, {"target": 70, "cap": 100}.get(key, value)) for key, region, value in featured]
    assert [key for key, *rest in featured if explorer.data((key, *rest), scenario=scenario).equals(base)] == []


@pytest.mark.parametrize("study", ["Vietnam", "anderson-winne-2004", "stabilisation", "cars", "trucks", "heat"])
def test_every_kind_of_study_draws_its_page(study):
    explorer = Explorer(study, **({"wedges.climate": False} if study == "stabilisation" else {}))
    view = explorer.view(explorer.state())
    assert view["cards"] and [chart["name"] for chart in view["charts"]] == view["names"]
    assert ("oil_use" in [card["name"] for card in view["cards"]]) == (study in ("cars", "trucks"))


def test_the_added_carbon_price_follows_its_path_in_its_region(explorer):
    added = explorer.data(("carbon:2030", "India", 60), ("carbon:2050", "India", 20), start=2028) - explorer.data()
    prices = added.carbon_price.sel(region="India", year=[2027, 2028, 2030, 2040, 2050])
    assert prices.values == pytest.approx([0, 20, 60, 40, 20]) and not added.carbon_price.drop_sel(region="India").any()
    held = explorer.data(("carbon:2030", "", 60), ("carbon:own", "Germany", 0)).carbon_price.sel(year=2050)
    assert held.sel(region=["India", "Germany", "France"]).values == pytest.approx([60, 60, 60 + 70.1])


def test_a_date_for_all_regions_delays_none_but_one_for_a_region_may(explorer):
    def coal(region):
        return explorer.data(("phase_out:Coal", region, 2046)).capacity.sel(technology="Coal")

    everywhere = coal("")
    assert everywhere.sel(region="Germany", year=2039) < 1e-9 and everywhere.sel(year=2046).max() < 1e-9
    assert everywhere.sel(region="China", year=2044) > 1 and coal("Germany").sel(region="Germany", year=2039) > 0.1


def test_the_scenarios_own_closing_date_changes_nothing(explorer):
    own = explorer.data(("phase_out:Coal", "India", 2050), scenario="net-zero")
    assert own.equals(explorer.data(scenario="net-zero"))


def test_a_regions_fuel_price_multiplies_with_that_for_all():
    explorer = Explorer(ROOT / "examples/two-regions")
    both = explorer.data(("fuel:gas", "", 50), ("fuel:gas", "North", 40))
    once = explorer.data(("fuel:gas", "", 50), ("fuel:gas", "North", 100))
    alone = explorer.data(("fuel:gas", "North", 20))
    gas = {"region": "North", "year": explorer.runs.years[-1], "technology": both.fuel == "gas"}
    assert both.cost.sel(gas).values == pytest.approx(alone.cost.sel(gas).values)
    assert (both.cost.sel(gas) < once.cost.sel(gas)).all()


def test_a_small_system_gets_small_units_and_net_zero_its_own_year():
    island = Explorer(ISLAND)
    card = island.view(island.state(("phase_out:Diesel", "", 2028)))["cards"][1]
    assert card["unit"] == "Mt CO2" and "% below the pinned" in card["lines"][0]
    plan = Explorer("stabilisation", **{"wedges.climate": False})
    assert "reach zero in 2060" in plan.view(plan.state(("net_zero", "", 2060), scenario="stabilised"))["course"]


def test_vast_removals_get_a_notice():
    explorer = Explorer("mercure-2012", end_year=2050)
    said = [" ".join(explorer.view(explorer.state(("carbon:2015", "", price)))["notices"]) for price in (0, 100)]
    assert ["removes CO2" in each for each in said] == [False, True]


def test_controls_mean_what_their_labels_say(explorer):
    moved = explorer.data(("learning:Utility solar", "", 30), ("discount_rate", "", 9), ("subsidy:wind", "Brazil", 40))
    policy = {"kind": "capital_subsidy", "fuel": "wind", "region": "Brazil", "value": 0.4, "from": 2025}
    changes = {"parameters.learning_rate.Utility solar": 0.3, "discount_rate": 0.09, "end_year": 2050}
    study = techladder.load("world", overrides=changes | {"scenarios": {"only": {"policies": [policy]}}})
    np.testing.assert_allclose(moved.generation, techladder.run(study).data.generation[0], rtol=1e-7, atol=1e-7)
    demand = (explorer.data(("demand_growth", "India", 1)).demand / explorer.data().demand).sel(year=2044)
    assert demand.sel(region=["India", "China"]).values == pytest.approx([1.01**20, 1])


@pytest.mark.slow
def test_the_cards_and_bands_are_those_of_run_and_ensemble(explorer, tmp_path):
    state = explorer.state(("learning:Utility solar", "", 35), region="China", year=2040)
    assert explorer.slow("bands", state)[-1] == {"done": True}
    (tmp_path / "s.yaml").write_bytes(explorer.download(state, "yaml").content)
    futures = techladder.ensemble(tmp_path / "s.yaml", MEMBERS, scenarios=["explored"]).data
    low, high = futures.emissions.sel(region="China", year=2040, quantile=[0.1, 0.9]).values.ravel()
    emitted = techladder.run(tmp_path / "s.yaml").data.emissions.sel(region="China", year=2040).sum("technology")
    mine, pinned = emitted.sel(scenario=["explored", "current-policies"]).values
    card = explorer.view(state)["cards"][0]
    assert card["value"] == rounded(mine)
    assert card["lines"] == [difference(mine, pinned, ""), f"80% of futures: {rounded(low)} to {rounded(high)}"]
    assert not explorer.view(explorer.state(("learning:Utility solar", "", 34)))["has_bands"]


@pytest.mark.slow
def test_the_bands_of_a_difference_pair_the_futures_and_the_purse_is_that_of_run(tmp_path):
    explorer = Explorer("world", end_year=2030)
    state = explorer.state(("carbon:2030", "", 60))
    explorer.slow("bands", state)
    assert not explorer.view(state)["has_pinned_bands"]
    explorer.slow("bands", {"yours": state["pinned"]})
    (tmp_path / "s.yaml").write_bytes(explorer.download(state, "yaml").content)
    both = ["current-policies", "explored"]
    futures = techladder.ensemble(tmp_path / "s.yaml", MEMBERS, scenarios=both).data.member_world_emissions
    low, high = np.quantile(futures.diff("scenario"), [0.1, 0.9])
    drawn = View(explorer.runs, State(**state)).chart("emissions_difference").values.sel(year=2030)
    assert drawn.sel(series=["10%", "90%"]).values.ravel() == pytest.approx([low, high], rel=1e-4)
    cards = {card["name"]: card for card in explorer.view(state)["cards"]}
    assert cards["emissions"]["lines"][-1].startswith(f"Difference: {rounded(low)} to {rounded(high)}; lower in over")
    run = techladder.run(tmp_path / "s.yaml", "explored").data.sel(year=2030)
    assert cards["public_purse"]["value"] == rounded(run.carbon_revenue.sum().item())


def test_the_plan_shows_the_carbon_price_that_a_cap_takes():
    explorer = Explorer(ISLAND, **{"parameters.capital_cost.Solar": 4000})
    state = explorer.state(("cap", "", 30), plan=True)
    explorer.slow("plan", state)
    view = View(explorer.runs, State(**state))
    shadow = view.shown["Least cost"].data.carbon_shadow_price
    drawn = view.chart("carbon_price").values.sel(series="Least cost", year=shadow.period.values)
    assert shadow.max() > 10
    np.testing.assert_allclose(drawn.values.ravel(), shadow.values.ravel(), atol=1e-9)


def test_the_plan_is_that_of_the_least_cost_engine_and_shows_progress():
    learning = {"parameters.learning_rate.Solar": 0.2, "parameters.experience.Solar": 0.5}
    explorer = Explorer(ISLAND, **learning)
    state = explorer.state(("carbon:2030", "", 40), plan=True)
    lines = explorer.slow("plan", state)
    assert lines[-1] == {"done": True} and 0 < max(line["progress"] for line in lines[:-1]) < 1
    adjust = {"input": "policies.carbon_price", "change": "shift", "value": 40, "by": 2030}
    study = techladder.load(ISLAND, overrides=learning | {f"scenarios.{state['yours']['scenario']}.adjust": [adjust]})
    planned = techladder.run(study, study.scenarios[0], "least-cost").data
    plan = planned.emissions.sum(["technology", "region"])[0]
    drawn = (
        View(explorer.runs, State(**state)).chart("emissions").values.sel(series="Least cost", year=plan.year.values)
    )
    np.testing.assert_allclose(drawn.values.ravel(), plan, rtol=1e-6, atol=1e-9)
    periods = planned.investment.sum(["technology", "region"]).sel(year=[2030, 2035]).mean().item()
    cards = {card["name"]: card for card in explorer.view(state | {"year": 2035})["cards"]}
    assert cards["investment"]["lines"][-1] == f"Least cost: {rounded(1000 * periods)}"
    assert not explorer.view(explorer.state(("carbon:2030", "", 45), plan=True))["has_plan"]


@pytest.mark.parametrize(
    ("mine", "pinned", "unit", "words"),
    [
        (50, 200, "Mt CO2", "75% below the pinned 200"),
        (-50, 200, "Mt CO2", "250 below the pinned 200"),
        (-50, -200, "Mt CO2", "150 above the pinned -200"),
        (3, 0, "EJ", "3.0 above the pinned 0"),
        (0.1, 200, "EJ", "down from the pinned 200"),
        (66, 60, "%", "6.0 points above the pinned 60%"),
        (1.62, 1.85, "°C", "0.23 °C below the pinned 1.85"),
        (1000.1, 1000, "EJ", "about the same as pinned"),
        (7, 7, "EJ", "the same as pinned"),
    ],
)
def test_differences_in_words(mine, pinned, unit, words):
    assert difference(mine, pinned, unit) == words


@pytest.mark.parametrize(
    ("setting", "more", "at", "message"),
    [
        (("carbon:2030", "", 1e9), {}, "carbon:2030|", "from 0 to 400"),
        (("phase_out:Coal", "India", 2040.5), {}, "phase_out:Coal|India", "Enter a year"),
        (("phase_out:Coal", "", 2026), {"start": 2029}, "phase_out:Coal|", "is after the date"),
        (("premium", "Germany", -8), {}, "premium|Germany", "must be at least"),
        (("discount_rate", "India", 5), {}, "discount_rate|India", "no control"),
        (("../../study.yaml", "", 1), {}, "../../study.yaml|", "no control"),
        (("carbon:2030", "Atlantis", 1), {}, "region", "no region"),
        (("carbon:2030", "", 1), {"scenario": "/etc"}, "scenario", "Unknown scenario"),
        (("carbon:2030", "", 1), {"start": 2024}, "start", "from 2025 to 2030"),
        (("carbon:2030", "", 1), {"year": 3000}, "year", "Choose a year"),
    ],
)
def test_a_bad_value_is_answered_with_its_control_and_nothing_is_handed_out(explorer, setting, more, at, message):
    state = explorer.state(setting, **more)
    for reply in (explorer.view(state), explorer.download(state, "yaml").json()):
        [problem] = reply["problems"]
        assert problem["at"] == at and message in problem["message"] and "charts" not in reply


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "example.org"}, 403),
        ({"Host": "127.0.0.1.example.org:8350"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://127.0.0.1:8351"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(explorer, headers, status):
    assert explorer.client.get("/study", headers=headers).status_code == status
    assert explorer.client.post("/controls", json=explorer.state(), headers=headers).status_code == status


def test_requests_are_bounded_and_name_no_file(explorer):
    post, get = explorer.client.post, explorer.client.get
    assert post("/view", json={"state": "x" * 70_000}).status_code == 413
    assert post("/view", content=iter([b"{}"])).status_code == 411
    assert post("/view", json={"state": explorer.state(*[("carbon:2030", "", 1)] * 201)}).status_code == 422
    not_a_number = json.dumps({"state": explorer.state(("carbon:2030", "", np.nan))})
    assert post("/view", content=not_a_number, headers={"Content-Type": "application/json"}).status_code == 422
    assert {get(path).status_code for path in ("/server.py", "/..%2Fserver.py", "/static/explorer.js", "/docs")} == {
        404
    }
    assert "default-src 'none'" in get("/").headers["Content-Security-Policy"]


def test_a_study_in_memory_says_why_it_has_no_file():
    explorer = Explorer(small({"P": {"generation": 1}}, years=1))
    state = explorer.state()
    assert explorer.view(state)["cards"] and "only in memory" in explorer.download(state, "yaml").text


def test_a_port_in_use_and_a_slow_engine_are_clear_errors():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("explore", ISLAND, "--port", taken.getsockname()[1], "--no-browser")
    assert done.exit_code == 2 and "it is in use" in done.stderr
    assert "0 to 65535" in command("explore", ISLAND, "--port", 70000).stderr
    assert "too slow to explore" in command("explore", ISLAND, "--set", "engine=least-cost").stderr


def test_the_page_says_so_and_the_bands_wait_while_the_engine_is_compiled():
    island, answers = Explorer(ISLAND), iter([True] * 3)
    island.runs.engine = replace(island.runs.engine, is_compiling=lambda: next(answers, False))
    assert "being compiled" in island.view(island.state())["notices"][0]
    assert island.slow("bands", island.state())[-1] == {"done": True}
    assert not any("compiled" in notice for notice in island.view(island.state())["notices"])


def test_the_page_is_served_before_any_run():
    island = Explorer(ISLAND)
    assert "engine is compiled" in island.client.get("/").text and island.client.get("/study").json()["scenarios"]
    assert island.runs.run.cache_info().misses == 0
