"""Limits are lowered, so that a small study stands for a large one."""

import errno
import os
import shutil
import tracemalloc

import pytest
import xarray as xr

import techladder
from techladder import limits
from techladder.analysis.members import Runner
from techladder.analysis.memory import BLOCK, member_megabytes
from tests.builders import command, small, uncertain

PLANTS = {
    "Coal": {"fuel": "coal", "generation": 90, "fuel_cost": 20, "emission_factor": 1, "capital_cost": 1000},
    "Sun": {"fuel": "solar", "generation": 10, "capital_cost": 1500},
}
INPUTS = [
    uncertain("fuel", "parameters.fuel_cost.Coal", "value", "uniform", low=5, high=45, unit="USD/MWh"),
    uncertain("upkeep", "parameters.variable_om.Sun", "shift", "normal", mean=0, sd=8, unit="USD/MWh"),
]


def study_of(regions="A", years=10):
    scenarios = {"free": {}, "taxed": {"policies": [{"kind": "carbon_price", "value": 15}]}}
    return small(PLANTS, regions=regions, years=years, uncertainty=INPUTS, scenarios=scenarios)


def leave_room(monkeypatch, study, members):
    outcomes = Runner.of(study, "free", accounts=True).outcomes
    most = (members + 0.5) * member_megabytes(outcomes, outcomes.variables)
    monkeypatch.setattr(limits, "BLOCK_MEGABYTES", limits.BLOCK_MEGABYTES._replace(most=most))


def interrupt(study, members, out):
    def stop(done, total):
        if done > 2 * BLOCK:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        techladder.ensemble(study, members, out=out, progress=stop, threads=1)
    return set(out.glob(".blocks-*/*.npz"))


@pytest.mark.slow
def test_a_large_study_runs_in_smaller_blocks_to_nearly_the_same_quantiles(monkeypatch):
    study = study_of([f"R{n}" for n in range(20)], years=30)
    monkeypatch.setattr("techladder.analysis.members._CHUNK_CELLS", 50_000)
    whole = techladder.ensemble(study, 1024, scenarios="free", threads=1)
    leave_room(monkeypatch, study, 100)
    tracemalloc.start()
    split = techladder.ensemble(study, 1024, scenarios="free", threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6  # one block of them all takes 86 MB
    assert not whole.notices and "blocks of 64 members" in split.notices[0]
    members = whole.data.member_world_emissions
    xr.testing.assert_equal(split.data.member_world_emissions, members)
    found = split.data.world_emissions.sel(year=members.headline_year)
    assert abs((members <= found).mean("member") - found["quantile"]).max() < 1 / 64  # one rank in a block


def test_a_study_too_large_for_any_block_is_refused_unless_all_members_fit(monkeypatch):
    study = study_of()
    leave_room(monkeypatch, study, 20)
    with pytest.raises(techladder.InputError, match=r"Each member takes .* MB\. Merge regions.* at most 20 members"):
        techladder.ensemble(study, 21)
    assert not techladder.ensemble(study, 20).notices


@pytest.mark.parametrize(
    "analyse",
    [
        lambda study: techladder.ensemble(study, 10_000),  # its draws alone would fit
        lambda study: techladder.sensitivity(study, samples=16_384),
        lambda study: techladder.threshold(study, "carbon_price", "emissions<=1", probability=0.5, members=100_000),
        lambda study: techladder.appraise(study, "taxed", "free", members=100_000),
    ],
)
def test_no_analysis_starts_to_keep_more_than_the_limit(monkeypatch, analyse):
    monkeypatch.setattr(limits, "ANALYSIS_MEGABYTES", limits.ANALYSIS_MEGABYTES._replace(most=1))
    with pytest.raises(techladder.InputError, match=r"-n \d+: megabytes of draws and outcomes.*fewer"):
        analyse(study_of())


def test_very_large_members_run_one_by_one_on_fewer_threads(monkeypatch):
    runner = Runner.of(study_of(), "free")  # 11 years of 9 fuels
    assert (runner.chunks(3), runner.most_threads(16)) == ([slice(0, 3)], 16)
    monkeypatch.setattr("techladder.analysis.members._CHUNK_CELLS", 25)
    monkeypatch.setattr("techladder.analysis.members._CELLS_AT_ONCE", 200)
    assert (runner.chunks(2), runner.most_threads(16)) == ([slice(0, 1), slice(1, 2)], 2)


def test_a_lack_of_memory_is_a_message(tmp_path, monkeypatch):
    def fail(*args, **kwargs):
        raise MemoryError("Unable to allocate 4.90 GiB")

    monkeypatch.setattr("techladder.analysis.ensembles.run_block", fail)
    done = command("ensemble", "mercure-2012", "-n", 8, "--out", tmp_path)
    assert done.exit_code == 2 and "4.90 GiB. Use fewer regions" in done.stderr


@pytest.mark.parametrize(
    "other",
    [{"members": 16, "seed": 5}, {"members": 16}, {"members": 2 * BLOCK}, {"members": 3000, "scenarios": "free"}],
)
def test_a_run_deletes_its_own_blocks_and_no_others(tmp_path, other):
    saved = interrupt(study_of(), 3000, tmp_path)
    techladder.ensemble(study_of(), out=tmp_path, **other)
    assert len(saved) == 2 and set(tmp_path.glob(".blocks-*/*.npz")) == saved


def test_blocks_that_are_damaged_or_vanish_are_run_again(tmp_path):
    study = study_of()
    first, second = sorted(interrupt(study, 3000, tmp_path))
    content = first.read_bytes()
    first.write_bytes(content[:1000] + bytes(1000) + content[2000:])
    resumed = techladder.ensemble(
        study, 3000, out=tmp_path, progress=lambda *_: shutil.rmtree(second.parent, ignore_errors=True)
    )
    xr.testing.assert_equal(resumed.data, techladder.ensemble(study, 3000).data)


def test_a_run_goes_on_if_its_blocks_do_not_fit_on_the_disk(tmp_path, monkeypatch, caplog):
    sync = os.fsync

    def fill_up(descriptor):
        if list(tmp_path.glob(".blocks-*/.writing-*")):
            raise OSError(errno.ENOSPC, "No space left on device")
        sync(descriptor)

    monkeypatch.setattr(os, "fsync", fill_up)
    techladder.ensemble(study_of(), 1500, out=tmp_path)
    assert caplog.text.count("no room for more blocks") == 1
    assert techladder.open_result(tmp_path).data.sizes["member"] == 1500
