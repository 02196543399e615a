"""The cheapest package, against brute force and against runs that the search did not make."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import techladder
from techladder.analysis.appraisal.batches import Measured
from techladder.analysis.asking import Goal
from techladder.analysis.packages.choices import Choice
from techladder.analysis.packages.search import Search
from tests.builders import ROOT, command

ISLAND = ROOT / "examples/island"
LEVERS, TARGET = {"carbon_price": (0, 200), "capital_subsidy.solar": (0, 0.6)}, "share.solar>=30%"
FOUR = {
    "carbon_price": (0, 120),
    "phase_out.Coal": (2040, 2070),
    "auction.Utility solar": (0, 24),
    "capital_subsidy.wind": (0, 0.6),
}


def search_of(cost, outcome, level, count, spread=0.0):
    """Of made-up functions of levers from 0 to 10. Future n of 200 adds `spread` times its normal quantile."""
    from scipy.stats import norm

    def in_futures(packages, futures):
        values = outcome(packages) + spread * norm.ppf((futures + 0.5) / 200)
        return Measured(np.empty((len(packages), 0)), values[:, None], {})

    choices = [Choice(f"x{n}", None, 0.0, 10.0, False, False) for n in range(count)]
    goals = [Goal(None, 1.0, level)]
    search = Search(choices, goals, lambda p: (cost(p), outcome(p)[:, None]), in_futures, np.ones(1), 0, lambda _: None)
    search.explore(0.2)
    return search


WEIGHTS = np.array([1.0, 2.0, 4.0, 8.0])


def squares(packages):
    return packages**2 @ WEIGHTS


def total(packages):
    return packages.sum(axis=1)


def test_the_search_equalises_marginal_costs():
    """The least sum of w x^2 with a sum of x of L is L^2 / sum(1 / w)."""
    search = search_of(squares, total, 12.0, 4)
    package = search.packages(search.cheapest((0, 1))[None])
    assert total(package) >= 12 and squares(package) == pytest.approx(12**2 / (1 / WEIGHTS).sum(), rel=0.005)


def test_the_search_adds_the_margin_that_a_probability_takes():
    """The 180th best of 200 futures lies 1.267 standard deviations down."""
    search = search_of(squares, total, 8.0, 4, spread=2.0)
    package = search.packages(search.surely_cheapest(200, 180, (0, 1))[None])
    level = 8 + 2 * 1.2674
    assert total(package) >= level - 1e-3 and squares(package) == pytest.approx(
        level**2 / (1 / WEIGHTS).sum(), rel=0.02
    )


def test_the_search_leaves_a_shallow_valley_for_a_deep_one():
    def cost(packages):
        x, y = packages.T
        return 10 - 3 * np.exp(-((x - 2) ** 2 + (y - 7) ** 2) / 9) - 5 * np.exp(-((x - 8) ** 2 + (y - 3) ** 2))

    search = search_of(cost, total, 5.0, 2)
    np.testing.assert_allclose(search.packages(search.cheapest((0, 1))[None])[0], [8, 3], atol=0.1)


@pytest.fixture(scope="module")
def best():
    return techladder.optimise(ISLAND, LEVERS, TARGET, year=2033, members=16)


def test_no_point_of_a_grid_is_cheaper_and_the_package_runs_again(best):
    grid = {key: np.linspace(*between, 21) for key, between in LEVERS.items()}
    table = techladder.sweep(ISLAND, grid, year=2033).summary()
    meets = table["share.solar"] >= 0.3
    assert 0 < meets.mean() < 1
    cheapest = table[meets].resource_cost.min() - table.resource_cost[0]
    assert best.change["resource_cost"] <= cheapest + 0.002 * abs(cheapest)
    run = techladder.run(best.study, "package").data.squeeze()
    generation = run.generation.sel(year=2033)
    assert generation.sel(technology="Solar") / generation.sum() >= 0.3 - 1e-6
    assert run.carbon_price.sel(year=2040).max() == best.package["carbon_price"]
    assert best.resource_cost == pytest.approx(table.resource_cost[0] + best.change["resource_cost"])


def test_the_frontier_trades_cost_for_the_outcome_and_all_is_saved(best, tmp_path):
    frontier = best.frontier
    assert (np.diff(frontier.extra_cost) >= 0).all() and (np.diff(frontier.outcome) > 0).all()
    best.save(tmp_path, excel=True)
    np.testing.assert_allclose(pd.read_csv(tmp_path / "frontier.csv"), frontier, rtol=1e-6)
    assert techladder.open_result(tmp_path).findings() == best.findings()
    sheet = pd.read_excel(tmp_path / "result.xlsx", "Package", engine="calamine")
    assert dict(zip(sheet.lever, sheet.value, strict=True)) == best.package


def test_the_probability_holds_in_an_ensemble_of_another_seed(tmp_path):
    levers = [word for key in LEVERS for word in ("--lever", key)]
    asked = ["--target", TARGET, "--year", 2035, "--probability", 0.8, "-n", 128]
    done = command("optimise", ISLAND, *levers, *asked, "--json", "--out", tmp_path)
    found = json.loads(done.stdout)
    assert set(found["package"]) == set(LEVERS) and found["checked_members"] == 512
    study = techladder.open_result(tmp_path).study
    shares = techladder.ensemble(study, 1024, seed=9, scenarios="package").data.world_fuel_share
    shares = shares.sel(year=2035, fuel_group="solar").squeeze()
    assert shares.sel(quantile=0.25) >= 0.3 and found["probability"] >= 0.78 and found["resource_cost"] > 0


def test_a_limit_on_the_tariff_takes_a_dearer_package_with_a_lower_tax(best):
    most = float(techladder.run(best.study, "package").data.tariff.sel(year=2033).squeeze()) - 5
    steps = []
    both = techladder.optimise(
        ISLAND, LEVERS, [TARGET, f"tariff<={most}"], year=2033, members=2, progress=lambda *step: steps.append(step)
    )
    share, tariff = both.data.outcome.values[1]
    assert share >= 0.3 and tariff <= most and both.resource_cost > best.resource_cost
    assert both.package["carbon_price"] < best.package["carbon_price"]
    assert steps == sorted(steps) and len(set(steps)) > 10 and steps[-1] == (100, 100)


def test_a_target_out_of_reach_names_the_nearest_package(tmp_path):
    done = command(
        "optimise", ISLAND, "--lever", "carbon_price=0:5", "--target", "emissions<=0", "--out", tmp_path / "o"
    )
    assert done.exit_code == 3 and "The nearest, carbon_price = 5 USD/t CO2" in " ".join(done.stderr.split())
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    ("levers", "more", "said"),
    [
        (["carbon_prise"], {}, "carbon_price"),
        (["carbon_price", "policies.carbon_price"], {}, "the same lever"),
        (["parameters.capital_cost.Solar"], {}, "an assumption"),
        (["carbon_price=50:10"], {}, "a lower value and then a higher"),
        (["carbon_price=high"], {}, "KEY=LOW:HIGH"),
        (["phase_out.Diesel=2030.5:2040"], {}, "whole years"),
        ([], {}, "between 1 and 12 levers"),
        (["carbon_price"], {"probability": 80}, "between 0 and 1"),
        (["carbon_price"], {"probability": 0.999}, "so few futures"),
    ],
)
def test_a_mistake_is_named(levers, more, said):
    with pytest.raises(techladder.InputError, match=said):
        techladder.optimise(ISLAND, levers, TARGET, **more)


@pytest.mark.slow
def test_four_levers_of_a_country_come_within_two_percent_of_a_grid():
    study = techladder.load("Vietnam", overrides={"end_year": 2040})
    found = techladder.optimise(study, FOUR, "emissions<=100", members=2)
    table = techladder.sweep(study, {key: np.linspace(*between, 7) for key, between in FOUR.items()}).summary()
    baseline = found.resource_cost - found.change["resource_cost"]
    extra = table[table.emissions <= 100].resource_cost.min() - baseline
    assert found.change["resource_cost"] <= extra + 0.02 * abs(extra) and isinstance(
        found.package["phase_out.Coal"], int
    )
    assert techladder.run(found.study, "package").data.emissions.sel(year=2040).sum() <= 100.001


@pytest.mark.slow
def test_a_cluster_finds_the_same_package_and_table():
    from distributed import LocalCluster

    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    asks = (
        lambda **where: techladder.optimise(ISLAND, "carbon_price", TARGET, probability=0.6, members=16, **where),
        lambda **where: techladder.sweep(ISLAND, {"carbon_price": range(70), "discount_rate": [0.04, 0.1]}, **where),
    )
    with LocalCluster(**options) as cluster:
        for ask in asks:
            xr.testing.assert_identical(ask(scheduler=cluster.scheduler_address).data, ask().data)
