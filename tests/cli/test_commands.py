import json
import os
import shutil
import subprocess
import sys
import time
import zipfile

import pytest

import techladder
from tests.builders import ROOT, command, edit


def test_list_names_the_built_in_studies():
    assert "current-policies" in command("list").stdout
    assert {"world", "mercure-2012"} <= {
        study["name"] for study in json.loads(command("list", "--json").stdout)["studies"]
    }


def test_new_check_edit_and_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = command("new", "mine", "--from", "mercure-2012")
    assert made.exit_code == 0 and 'keeps the name "mercure-2012", so a run replaces' in made.stdout
    assert "# equations 5 and 6" in (tmp_path / "mine/study.yaml").read_text()
    assert command("check", "mine").exit_code == 0
    done = command("run", "mine", "--scenario", "mitigation", "--set", "end_year=2030")
    assert done.exit_code == 0 and "mitigation" in done.stdout and "baseline" not in done.stdout
    assert techladder.open_result("results/mercure-2012").data.year[-1] == 2030
    assert command("new", "mine", "--from", "world").exit_code == 2


def test_json_is_all_that_standard_output_holds(copy, tmp_path):
    edit(copy / "demand.csv", "unit,", "A title above the table\nunit,")
    done = command("run", copy, "--set", "end_year=2010", "--out", tmp_path / "out", "--json")
    assert json.loads(done.stdout)["summary"][0]["demand"] == pytest.approx(20102.4)
    assert "taken as a title" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["wrld"], 'Did you mean "world"?'),
        (["mercure-2012", "--scenario", "mitigaton"], 'Did you mean "mitigation"?'),
        (["mercure-2012", "--engine", "difusion"], 'Did you mean "diffusion"?'),
        (["mercure-2012", "--set", "end_year"], "KEY=VALUE"),
        (["mercure-2012", "--set", "end_year=2300"], "covers 2008-2100"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, arguments, advice):
    done = command("run", *arguments, "--out", tmp_path / "out", "--json")
    assert done.exit_code == 2 and advice in done.stderr and advice in json.loads(done.stdout)["error"]
    assert list(tmp_path.iterdir()) == []


def test_no_feasible_solution_exits_3_and_keeps_the_earlier_result(tmp_path):
    command("run", "mercure-2012", "--set", "end_year=2012", "--out", tmp_path)
    before = (tmp_path / "result.nc").read_bytes()
    fuels = "[coal, gas, oil, nuclear, hydro, wind, solar, bioenergy, other]"
    done = command("run", "mercure-2012", "--set", f"policies=[{{kind: ban, fuel: {fuels}}}]", "--out", tmp_path)
    assert done.exit_code == 3 and "World in 2009" in done.stderr
    assert (tmp_path / "result.nc").read_bytes() == before


def test_an_out_folder_that_is_a_file_is_a_clear_error(tmp_path):
    (tmp_path / "taken").write_text("mine")
    done = command("run", "mercure-2012", "--set", "end_year=2010", "--out", tmp_path / "taken")
    assert done.exit_code == 2 and (tmp_path / "taken").read_text() == "mine"


@pytest.mark.slow
def test_the_wheel_runs_away_from_the_checkout_and_says_that_it_compiles(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=source, check=True, capture_output=True
    )
    zipfile.ZipFile(next(source.glob("dist/*.whl"))).extractall(tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONIOENCODING": "cp1252"}
    run = [sys.executable, "-m", "techladder", "run", "world", "--set", "end_year=2030", "--scenario", "carbon-price"]
    first = subprocess.run(run, cwd=tmp_path, env=environment, capture_output=True, check=True)
    by_numpy, deadline = techladder.open_result(tmp_path / "results/world").data, time.monotonic() + 600
    while list((tmp_path / "site").rglob("*.compiling")) and time.monotonic() < deadline:
        time.sleep(1)
    waiting = environment | {"TECHLADDER_COMPILE": "wait"}
    second = subprocess.run(run, cwd=tmp_path, env=waiting, capture_output=True, check=True)
    assert b"in the background" in first.stderr and first.stdout == second.stdout
    assert all(line.startswith(b"Notice: ") for line in second.stderr.splitlines())
    compiled = techladder.open_result(tmp_path / "results/world").data
    assert compiled.generation.values == pytest.approx(by_numpy.generation.values, rel=1e-6, abs=1e-6)
    assert (tmp_path / "results/world/report.html").stat().st_size > 500_000
