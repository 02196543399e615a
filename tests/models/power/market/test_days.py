"""The representative days and firm need, against the hours that they stand for."""

import numpy as np
import pytest

from scripts import market_accuracy
from techladder.models.power.days import library
from techladder.models.power.days.layout import DAYS, SLICE_WEIGHTS, STEPS
from techladder.models.power.days.surplus import after_batteries
from techladder.models.power.hourly.shapes import profile_of
from techladder.models.power.hourly.simulation import firm_need, simulate


def test_every_shipped_grid_has_dark_nights_and_means_of_one():
    for name, days in library.shipped().items():
        assert days.shapes @ SLICE_WEIGHTS == pytest.approx(1) and days.shapes.min() >= 0, name
        by_step = SLICE_WEIGHTS[::STEPS] * STEPS @ days.shapes.reshape(3, DAYS, STEPS)
        assert by_step[1].min() < 0.15 and by_step[1].max() > 1.8 and by_step[2].min() > 0.2, name
        assert days.planes.min() >= 0 and days.planes[0].max() >= 0.97 * days.shapes[0].max(), name
    assert list(library.shipped()) == list(library.index())


def test_choice_of_grid():
    assert library.grid_for(["DEU"]) == ("DEU", True)
    assert library.grid_for(["DEU", "AUT"]) == ("DEU", False)
    assert library.grid_for(["TUR"]) == ("GRC", False)
    assert library.grid_for([]) == ("world", False)
    assert library.grid_for(library.index()["rest-of-eu"]["countries"].split()) == ("rest-of-eu", True)


def delivered(days, solar, wind, storage, must_run):
    net = days.shapes[0] - solar * days.shapes[1] - wind * days.shapes[2] - must_run
    return 1 - must_run - after_batteries(net, np.array(storage / 4)) @ SLICE_WEIGHTS


def need(days, solar, wind, storage):
    return (np.array([1, -solar, -wind, -storage / 4]) @ days.planes).max()


def test_a_users_year_becomes_days_once(tmp_path, monkeypatch):
    """The sun shines for 12 hours. Storage of 3.6 hours then adds as much to each night."""
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path)
    profile = profile_of(np.ones(8760), np.tile(np.repeat([1, 0], 12), 365), np.ones(8760))
    [days] = library.days_of([profile])
    assert delivered(days, 2, 0, 3.6, 0) == pytest.approx(0.5 + 3.6 / 24, abs=0.005)
    assert need(days, 1, 0, 4) == pytest.approx(1 - 4 / 12, abs=0.01)
    monkeypatch.delattr("techladder.models.power.days.fitting.fit_shapes")
    assert np.array_equal(library.days_of([profile])[0].shapes, days.shapes)


@pytest.fixture(scope="module")
def years(data_folder):
    from scripts.grids.plan import all_years

    return all_years(data_folder)


@pytest.mark.parametrize("name", ["DEU", "GBR", "USA", "CHN", "IND", "JPN", "SAU"])
def test_random_fleets_against_the_hours(years, name):
    fleets, days = np.random.default_rng(1).random((100, 4)) * [0.7, 0.7, 8, 0.3], library.shipped()[name]
    errors = np.array([delivered(days, *each) - simulate(years[name].profile, *each).delivered for each in fleets])
    assert np.sqrt(np.mean(errors**2)) < 0.005 and np.abs(errors).max() < 0.03
    lacks = np.array([need(days, *each[:3]) - firm_need(years[name].profile, *each[:3], 0) for each in fleets[:30]])
    assert np.sqrt(np.mean(lacks**2)) < 0.015


def test_german_wind_shares_its_neighbours_weather(years):
    assert np.corrcoef(years["DEU"].profile.wind, years["NLD"].profile.wind)[0, 1] > 0.7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("linked", "bounds"),
    [
        (False, {"delivered": 0.4, "price": 3, "solar": 5, "wind": 5, "firm": 1}),
        (True, {"delivered": 0.8, "price": 3, "solar": 5, "wind": 5, "imports": 1, "firm": 1}),
    ],
)
def test_the_engines_own_fleets_against_an_hourly_programme(data_folder, linked, bounds):
    found = market_accuracy.root_mean_square(market_accuracy.errors(data_folder, linked), linked)
    assert all(round(found[name], 2) <= most for name, most in bounds.items()), found  # as the scorecard prints them
