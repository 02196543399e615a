"""What the explorer says of caps and targets, and the words that it says it in."""

import csv
import io
import re

import numpy as np
import pytest

from techladder.explorer.state import State
from techladder.explorer.views import View
from techladder.explorer.wording import for_the_page
from techladder.models.power.present.explorer import LOOK
from techladder.present.ranges import rough
from techladder.present.summary import rounded
from tests.explorer.test_server import Explorer


@pytest.fixture(scope="module")
def explorer():
    return Explorer("world", end_year=2050)


def test_a_cut_in_2050_alone_takes_a_price_that_rises_evenly(explorer):
    state = explorer.state(("cap", "India", 50), region="India")
    india = explorer.data(("cap", "India", 50)).sel(region="India")
    emitted, price = india.emissions.sum("technology").values, india.carbon_price.values
    assert emitted[-1] == pytest.approx(emitted[0] / 2, rel=0.01)
    assert (emitted > np.linspace(emitted[0], emitted[-1], len(emitted)))[3:-1].all()  # no year before is capped
    assert 10 < price[-1] < 200
    np.testing.assert_allclose(price, np.linspace(0, price[-1], len(price)), atol=1e-9)

    [card] = explorer.view(state)["goals"]
    assert (card["value"], card["lines"][-1]) == ("Met", f"A carbon price of up to {rounded(price[-1])} USD/t, in 2050")
    asked = View(explorer.runs, State(**state)).chart("emissions").values.sel(series="Cap").values.ravel()
    assert np.isnan(asked[:-1]).all() and asked[-1] == pytest.approx(emitted[0] / 2, rel=1e-5)
    assert explorer.view(state | {"region": "China"})["goals"] == []
    assert explorer.view(state | {"region": ""})["goals"][0]["label"] == "Cap for India"


def test_a_missed_target_says_so_in_the_pages_own_words(explorer):
    view = explorer.view(explorer.state(("target", "Japan", 95), region="Japan"))
    [card], [chart] = view["goals"], [chart for chart in view["charts"] if chart["name"] == "wind_and_solar"]
    assert card["value"] == "Missed" and card["missed"] and "against 95%" in card["lines"][0]
    assert "Target: missed." in chart["caption"] and "Target" in chart["series"]
    assert any(notice.startswith("The target is missed in Japan") for notice in view["notices"])
    assert not re.search(r"\w_\w|\.yaml", " ".join(view["notices"]))
    assert not any("Japan" in each for each in explorer.view(explorer.state(region="India"))["notices"])


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("an emission_cap (policies.emission_cap) is missed.", "A cap is missed."),
        ("it is missed. Extend its supply curve.", "It is missed."),
        ("it stays. Announce the phase-out earlier.", "It stays. Choose a later date under Phase-outs."),
        ("the max_share binds in north_east.", "The share limit binds in north_east."),
        ("some is uncovered. wedges.close_with scales a measure.", "Some is uncovered."),
        ("the kick_start at study.yaml, line 40 is idle.", "The demonstration of the scenario is idle."),
    ],
)
def test_keys_and_advice_are_reworded_but_a_studys_names_are_not(message, words):
    assert for_the_page(message, LOOK, ["north_east"]) == words


def test_the_cards_of_impacts_have_two_figures_and_a_range(explorer):
    cards = {card["name"]: card for card in explorer.view(explorer.state(region="India"))["cards"]}
    deaths = explorer.data().deaths.sel(region="India", year=2050).sum().item()
    assert cards["deaths"]["value"] == f"{float(f'{deaths:.2g}'):,.0f}"
    assert cards["deaths"]["lines"][-1] == f"Range: {rough(deaths / 2)} to {rough(3 * deaths)}"


def test_bands_come_for_a_cap_that_is_announced():
    vietnam = Explorer("Vietnam", end_year=2035)
    assert vietnam.slow("bands", vietnam.state(("cap", "", 10)))[-1] == {"done": True}


def test_a_chart_downloads_as_its_numbers(explorer):
    text = explorer.download(explorer.state(region="India"), "csv", "emissions").content.decode("utf-8-sig")
    [row] = [row for row in csv.DictReader(io.StringIO(text)) if (row["series"], row["year"]) == ("Yours", "2040")]
    assert (row["region"], row["scenario"], row["unit"]) == ("India", "Yours", "Mt CO2")
    assert float(row["value"]) == pytest.approx(explorer.data().emissions.sel(region="India", year=2040).sum())


def test_the_first_control_of_stabilisation_changes_its_emissions():
    plan = Explorer("stabilisation", **{"wedges.climate": False})
    first = next(iter(plan.runs.controls(plan.runs.study.scenarios[0], "").values()))
    assert "below the pinned" in plan.view(plan.state((first.key, "", first.range.most)))["headline"]


def test_a_country_whose_data_cannot_carry_a_forecast_gets_a_warning(explorer):
    yemen = Explorer("Yemen", end_year=2030)
    assert "cannot carry a forecast for Yemen. War" in yemen.view(yemen.state())["warning"]
    view = explorer.view(explorer.state(region="India"))
    assert view["warning"] == "" and "In hindcasts" in view["evidence"]
    assert "these countries" in explorer.view(explorer.state())["evidence"]
