"""Draws, quantiles, failures, resuming and clusters."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import techladder
from techladder.analysis import cluster
from techladder.analysis.blocks import QUANTILES
from techladder.analysis.memory import BLOCK
from techladder.analysis.sampling import draw
from techladder.registry import engines, model_of
from tests.builders import command, small, uncertain

PLANTS = {
    "Coal": {"fuel": "coal", "generation": 90, "fuel_cost": 20, "emission_factor": 1, "capital_cost": 1000},
    "Sun": {
        "fuel": "solar",
        "generation": 10,
        "capital_cost": 2000,
        "floor_cost": 1500,
        "learning_rate": 0.2,
        "experience": 9,
    },
}
COSTS = [
    uncertain("fuel", "parameters.fuel_cost.Coal", "value", "uniform", low=5, high=45, unit="USD/MWh"),
    uncertain("local", "parameters.variable_om.Sun.*", "shift", "normal", mean=0, sd=8, unit="USD/MWh"),
]
SCENARIOS = {"free": {}, "taxed": {"policies": [{"kind": "carbon_price", "value": 15}]}}
ONE_WORKER = {
    "n_workers": 1,
    "threads_per_worker": 1,
    "processes": False,
    "protocol": "tcp",
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
}


def study_of(rows=COSTS, years=10, **options):
    return small(PLANTS, regions="AB", years=years, uncertainty=rows, **{"scenarios": SCENARIOS} | options)


@pytest.mark.parametrize(
    ("kind", "numbers", "law"),
    [
        ("uniform", {"low": 10, "high": 30}, stats.uniform(10, 20)),
        ("triangular", {"low": 10, "mode": 15, "high": 30}, stats.triang(0.25, 10, 20)),
        ("normal", {"mean": 50, "sd": 5}, stats.norm(50, 5)),
        ("normal", {"low": 41.776, "high": 58.224}, stats.norm(50, 5)),
        ("log-normal", {"low": 10, "high": 40}, stats.lognorm(0.42140, scale=20)),
        ("lognormal", {"mean": 22.663, "sd": 12.078}, stats.lognorm(0.5, scale=20)),
        ("normal", {"mean": 5, "sd": 10}, stats.truncnorm(-0.5, np.inf, 5, 10)),  # a cost cannot be negative
    ],
)
def test_draws_follow_their_distribution_far_more_evenly_than_chance(kind, numbers, law):
    row = uncertain("x", "parameters.fuel_cost.Coal", "value", kind, unit="USD/MWh", **numbers)
    assert stats.kstest(draw(study_of([row]), 2048, 1)[:, 0], law.cdf).statistic < 0.001


def test_correlation_and_shared_names():
    rows = [
        uncertain(name, f"parameters.{key}", "factor", "lognormal", low=0.8, high=1.25)
        for name, key in (("a", "fuel_cost"), ("b", "lifetime.Coal"), ("b", "lifetime.Sun"))
    ]
    draws = draw(study_of(rows, tables={"correlations": [["first", "second", "value"], ["a", "B", -0.7]]}), 4096, 0)
    assert draws.shape[1] == 2 and np.corrcoef(np.log(draws.T))[0, 1] == pytest.approx(-0.7, abs=0.01)


def test_no_floor_is_drawn_above_its_cost_and_no_experience_at_zero():
    rows = [
        uncertain("cost", "parameters.capital_cost.Sun", "factor", "normal", mean=1, sd=0.3),
        uncertain("floor", "parameters.floor_cost.Sun", "value", "normal", mean=1500, sd=600, unit="USD/kW"),
        uncertain("built", "parameters.experience.Sun", "value", "normal", mean=1, sd=9, unit="GW"),
    ]
    cost, floor, built = draw(study_of(rows), 1024, 0).T
    assert (floor >= 0).all() and (floor <= 2000 * cost * (1 + 1e-12)).all() and (built > 0).all()


@pytest.mark.parametrize(
    ("row", "advice"),
    [
        (("parameters.lifetme", "factor", "normal", 0.9, 1.1), '"lifetime"?'),
        (("parameters.lifetime.Sunn", "factor", "normal", 0.9, 1.1), '"Sun"?'),
        (("demnd", "factor", "normal", 0.9, 1.1), '"demand"?'),
        (("demand", "value", "normal", 0.9, 1.1), 'takes the change "factor"'),
        (("parameters.lifetime", "factor", "gauss", 0.9, 1.1), "unknown distribution"),
        (("parameters.lifetime", "factor", "triangular", 0.9, 1.1), "takes low and mode and high"),
        (("parameters.lifetime", "factor", "uniform", 1.1, 0.9), "low below high"),
        (("parameters.learning_rate.Sun", "value", "uniform", 10, 30), "must lie between"),
        (("parameters.learning_rate.Sun.*", "factor", "uniform", 0.9, 1.1), "same in all regions"),
        (("parameters.fixed_om", "factor", "uniform", 0.9, 1.1), "no effect"),
        (("parameters.lifetime", "value", "uniform", 10, 30), "wrong kind"),
    ],
)
def test_a_faulty_declaration_is_named(row, advice):
    with pytest.raises(techladder.InputError, match=r"uncertainty\.csv, line 2") as caught:
        study_of([uncertain("x", *row[:3], low=row[3], high=row[4])])
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    ("key", "change", "value", "unit", "by", "same_as"),
    [
        ("discount_rate", "value", 0.09, "1", "", {"discount_rate": 0.09}),
        (
            "parameters.lifetime.coal.China",
            "factor",
            0.5,
            "1",
            "",
            {"parameters.lifetime.Coal.China": 39.74 / 2, "parameters.lifetime.Coal with CCS.China": 40 / 2},
        ),
        (
            "parameters.floor_cost.Utility solar",
            "shift",
            100,
            "USD/kW",
            "",
            {"parameters.floor_cost.Utility solar": 250},
        ),
        ("supply_curves.rivers", "value", -1, "1", "", {"power.supply_curves": {"rivers": "low"}}),
        (
            "policies.feed_in.wind",
            "value",
            30,
            "USD/MWh",
            "2030",
            {
                "scenarios.current-policies.policies": [
                    {"kind": "feed_in", "fuel": "wind", "value": {2024: 0, 2030: 30}}
                ]
            },
        ),
    ],
)
@pytest.mark.slow
def test_a_draw_does_what_the_same_edit_does(tmp_path, world, key, change, value, unit, by, same_as):
    folder = techladder.new_study(tmp_path / "s", world.study)
    with (folder / "uncertainty.csv").open("a") as table:
        table.write(f"x,{key},{change},uniform,{value},,{value + 1e-3},{by},{unit},assumed\n")
    drawn, edited = (
        techladder.run(techladder.load(folder, overrides=changes), "current-policies").data.generation
        for changes in ({"draws.x": value}, same_as)
    )
    xr.testing.assert_allclose(drawn, edited, rtol=1e-6, atol=1e-4)
    assert abs(drawn - world.data.generation).max() > 1


def test_demand_and_fuel_prices_move_from_the_observed_start(world):
    draws = {"Demand growth": 0.01, "Gas price": 2.0}
    data = techladder.run(techladder.load(world.study, overrides={"draws": draws}), "current-policies").data
    np.testing.assert_allclose((data.demand / world.data.demand)[0, :, 3], 1.01 ** np.arange(47))
    dearer = (data.fuel_cost / world.data.fuel_cost).sel(
        technology="Gas turbine", region="Japan", year=[2024, 2027, 2030]
    )
    np.testing.assert_allclose(dearer[0], [1, 1.5, 2], atol=0.03)


def test_quantiles_and_chances_are_those_of_members_run_alone():
    result = techladder.ensemble(study_of(), 24, seed=3)
    alone = xr.concat([techladder.run(result.member_study(k)).data for k in range(24)], "member", data_vars="all")
    world, data = alone.emissions.sum(["region", "technology"]), result.data
    assert data["quantile"].values.tolist() == [0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95]
    for found, members in ((data.world_emissions, world), (data.generation, alone.generation)):
        expected = members.quantile(QUANTILES, "member", method="hazen")
        np.testing.assert_allclose(found, expected.transpose(*found.dims), rtol=1e-5)
    np.testing.assert_allclose(data.member_world_emissions.sel(headline_year=2030), world.sel(year=2030).T, rtol=1e-5)
    leads = (alone.generation.sum("region").idxmax("technology") == "Sun").mean("member")
    np.testing.assert_allclose(data.world_chance_largest.sel(fuel_group="solar"), leads)
    # Regions are drawn apart, so the sum of their quantiles overstates the world's spread.
    assert (data.emissions.sum("region") > data.world_emissions + 0.5).sel(quantile=0.95, year=2030).all()


def test_every_scenario_faces_the_same_draws():
    emissions = techladder.ensemble(study_of(), 64).data.member_world_emissions
    assert (emissions.sel(scenario="taxed") < emissions.sel(scenario="free")).all()
    alone = techladder.ensemble(study_of(), 200, scenarios="taxed").data.member_world_emissions
    xr.testing.assert_equal(alone[:, :64], emissions.sel(scenario=["taxed"]))


def test_an_engine_without_a_fast_path_gives_the_same_ensemble(monkeypatch):
    fast = techladder.ensemble(study_of(), 12).data
    slow = replace(engines()["diffusion"], simulate_members=None)
    monkeypatch.setattr("techladder.registry.MODELS", [replace(model_of("diffusion"), engines=(slow,))])
    xr.testing.assert_allclose(techladder.ensemble(study_of(), 12).data, fast, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["shares", "orders"])
def test_quantiles_of_many_blocks_are_within_half_a_percentile(rule):
    study = techladder.load("world", overrides={"end_year": 2035, "diffusion.investment": rule})
    data = techladder.ensemble(study, 3 * BLOCK + 300, scenarios="carbon-price").data.isel(scenario=0)
    for name in ("emissions", "electricity_price", "investment", "fuel_share"):
        members, found = data[f"member_world_{name}"], data[f"world_{name}"].sel(year=data.headline_year)
        assert abs((members <= found).mean("member") - data["quantile"]).max() < 0.005, name


def test_threads_and_seed():
    one, two, other = (
        techladder.ensemble(study_of(), 1300, threads=t, seed=s).data for t, s in ((1, 5), (2, 5), (2, 6))
    )
    xr.testing.assert_identical(one, two)
    assert one.attrs["seed"] == 5 and not np.allclose(one.inputs, other.inputs)


def test_failed_members_are_counted_and_shown(tmp_path):
    caps = [{"kind": "capacity_cap", "technology": name, "region": r, "value": 25} for name in PLANTS for r in "AB"]
    rows = [uncertain("demand", "demand", "factor", "uniform", low=1, high=2.587)]  # the caps allow 2.19 times
    result = techladder.ensemble(study_of(rows, scenarios={"capped": {"policies": caps}}), 64, out=tmp_path)
    failed = (result.data.inputs[:, 0] > 2.19).values
    assert result.failed == {"capped": failed.sum()} and failed.sum() == 16
    assert (result.data.member_world_emissions[0, :, 0].isnull() == failed).all()
    assert result.data.world_demand.max() < 438 and "16 of 64 members failed" in (tmp_path / "report.html").read_text()
    assert command("run", tmp_path, "--member", failed.argmax(), "--out", tmp_path / "m").exit_code == 3


@pytest.mark.slow
def test_the_command_writes_a_result_whose_members_run_again(tmp_path, open_page):
    pyam = pytest.importorskip("pyam", exc_type=ModuleNotFoundError)

    done = command(
        "ensemble", "world", "-n", 32, "--seed", 7, "--set", "end_year=2050", "--out", tmp_path / "e", "--json"
    )
    assert json.loads(done.stdout)["failed"] == {
        "current-policies": 0,
        "carbon-price": 0,
        "net-zero": 0,
        "national-targets": 0,
    }
    assert sorted(path.name for path in (tmp_path / "e").iterdir()) == ["iamc.csv", "report.html", "result.nc"]
    assert command("run", tmp_path / "e", "--member", 9, "--out", tmp_path / "m").exit_code == 0
    ensemble, member = (techladder.open_result(tmp_path / name) for name in "em")
    kept = ensemble.data.member_world_emissions.sel(member=9, headline_year=2040)
    np.testing.assert_allclose(member.data.emissions.sel(year=2040).sum(["region", "technology"]), kept, rtol=1e-5)
    xr.testing.assert_equal(techladder.run(tmp_path / "m").data, member.data)
    assert (
        "Emissions|CO2|Energy|Supply|Electricity|50.0th Percentile"
        in pyam.IamDataFrame(tmp_path / "e/iamc.csv").variable
    )
    page = open_page(tmp_path / "e/report.html")
    assert "Solar is the largest source" in page.inner_text("main")
    assert page.locator("[data-chart=emissions] .mark-area path").count() == 3 * 4  # bands in each scenario


@pytest.mark.parametrize(
    ("arguments", "advice"), [("-n 0", "between 2 and"), ("-n 9 --seed -1", "seed"), ("-n 9 --threads 0", "threads")]
)
def test_bad_counts_are_refused(tmp_path, arguments, advice):
    done = command("ensemble", "mercure-2012", *arguments.split(), "--out", tmp_path / "e")
    assert done.exit_code == 2 and advice in done.stderr and not (tmp_path / "e").exists()


def test_a_study_without_uncertainty_says_how_to_declare_it():
    with pytest.raises(techladder.InputError, match='Add the table "uncertainty"'):
        techladder.ensemble(small(PLANTS), 8)


@pytest.mark.posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_a_stopped_run_goes_on_to_the_same_result(tmp_path, stop):
    folder, out = techladder.new_study(tmp_path / "s", study_of(years=40, steps_per_year=40)), tmp_path / "out"
    arguments = ["ensemble", str(folder), "-n", "4000", "--out", str(out), "--threads", "1"]
    child = subprocess.Popen(
        [sys.executable, "-m", "techladder", *arguments],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )
    while len(blocks := sorted(out.glob(".blocks-*/*.npz"))) < 2 and child.poll() is None:
        time.sleep(0.01)
    child.send_signal(getattr(signal, stop))
    assert b"Traceback" not in child.communicate()[1] and not (out / "result.nc").exists()
    blocks[0].write_bytes(blocks[0].read_bytes()[:500])
    assert "Going on from" in command(*arguments).stderr
    xr.testing.assert_equal(techladder.open_result(out).data, techladder.ensemble(folder, 4000).data)
    assert not list(out.glob(".blocks-*"))


def test_saved_blocks_of_another_study_or_seed_are_not_used(tmp_path):
    def stop(done, total):
        if done > BLOCK + 100:
            raise KeyboardInterrupt

    for seed, rate in ((1, 0.05), (0, 0.08)):
        with pytest.raises(KeyboardInterrupt):
            techladder.ensemble(study_of(discount_rate=rate), 1500, seed=seed, out=tmp_path, progress=stop)
    assert len(list(tmp_path.glob(".blocks-*/*.npz"))) == 2
    xr.testing.assert_equal(
        techladder.ensemble(study_of(), 1500, out=tmp_path).data, techladder.ensemble(study_of(), 1500).data
    )


@pytest.mark.posix
@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    from distributed import Client, LocalCluster

    study, killed = study_of(years=40, steps_per_year=20), []
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        pids = client.run(os.getpid)

        def kill_a_busy_worker(done, total):
            if not killed:
                killed.append(next(pids[worker] for worker, tasks in client.processing().items() if tasks))
                os.kill(killed[0], signal.SIGKILL)

        remote = techladder.ensemble(study, 5000, scheduler=cluster.scheduler_address, progress=kill_a_busy_worker)
    assert killed
    xr.testing.assert_identical(remote.data, techladder.ensemble(study, 5000).data)


@pytest.mark.parametrize(("lost", "said"), [("workers", "all workers were lost"), ("scheduler", "run again to go on")])
@pytest.mark.slow
def test_a_lost_cluster_stops_the_run_which_then_goes_on(tmp_path, monkeypatch, caplog, lost, said):
    from distributed import LocalCluster

    monkeypatch.setattr("techladder.analysis.cluster.WORKER_SECONDS", 1)
    study, counts = study_of(), []
    with LocalCluster(**ONE_WORKER) as local:

        def lose(done, total):
            for part in list(local.workers.values()) if lost == "workers" else [local.scheduler]:
                local.sync(part.close)

        with pytest.raises(techladder.InputError, match=said):
            techladder.ensemble(study, 3000, scheduler=local.scheduler_address, out=tmp_path, progress=lose)
    assert lost == "scheduler" or "lost all its workers" in caplog.text
    resumed = techladder.ensemble(study, 3000, out=tmp_path, threads=1, progress=lambda done, _: counts.append(done))
    xr.testing.assert_identical(resumed.data, techladder.ensemble(study, 3000).data)
    assert counts[0] == BLOCK and counts[-1] == 6000


def test_a_slow_block_or_a_worker_that_comes_back_stops_nothing(monkeypatch):
    answers = iter([1, 0, 1, 1, 0, 1])  # workers at each look, ten minutes apart
    clock = count(step=600)

    def result(timeout):
        if (workers := next(answers, None)) is None:
            return "block"
        client.nthreads = lambda **options: dict.fromkeys(range(workers), 1)
        raise TimeoutError

    client = SimpleNamespace(status="running")
    monkeypatch.setattr(cluster, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    assert cluster._awaited(client, SimpleNamespace(result=result, status="pending")) == "block"


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path):
    pytest.importorskip("distributed", exc_type=ModuleNotFoundError)
    with socket.socket() as silent:  # a port of our own that nothing listens on
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = command("ensemble", "mercure-2012", "-n", 8, "--scheduler", address, "--out", tmp_path / "e")
    assert done.exit_code == 2 and "no Dask scheduler answered" in done.stderr and not (tmp_path / "e").exists()
