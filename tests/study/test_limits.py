"""Past a limit, the refusal is quick and clear. Each command runs under a cap on memory and processor time."""

import errno
import os
import signal
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

import techladder
from tests.builders import ROOT, command, edit


def capped(*arguments, program=("-m", "techladder")):
    """Windows has no such caps, so there only the refusal is tested."""

    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (1500 * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        [sys.executable, *program, *map(str, arguments)],
        preexec_fn=None if os.name == "nt" else cap,
        capture_output=True,
        text=True,
        env=environment,
    )


@pytest.fixture
def island(tmp_path):
    return techladder.new_study(tmp_path / "island", ROOT / "examples/island")


def append(path, text):
    path.write_text(path.read_text() + text)


def large_file(folder):
    os.truncate(folder / "demand.csv", 300_000_000)


def many_cells(folder):
    append(folder / "demand.csv", "," * 25_000_000)


def swelling_workbook(folder):
    with (
        zipfile.ZipFile(folder / "demand.csv", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(60):
            part.write(b" " * 10_000_000)


def far_cell(folder):
    with xlsxwriter.Workbook(folder / "demand.csv") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "region")
        sheet.write(1_048_575, 16_383, 1)


def nested(folder):
    append(folder / "study.yaml", "x: " + "[" * 5000 + "]" * 5000)


def aliases(folder):
    append(
        folder / "study.yaml", "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    )


def own_alias(folder):
    append(folder / "study.yaml", "a: &a [*a]\n")


def long_study(folder):
    append(folder / "study.yaml", "# words\n" * 300_000)


def many_regions(folder):
    append(folder / "regions.csv", "".join(f"r{n}\n" for n in range(100_000)))


def many_steps(folder):
    append(folder / "regions.csv", "".join(f"r{n}\n" for n in range(3000)))
    append(folder / "study.yaml", "steps_per_year: 1000\n")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (large_file, "megabytes in a table's file"),
        (many_cells, "cells in a table"),
        (swelling_workbook, "once it is unpacked"),
        (far_cell, "stray cell"),
        (nested, "levels of nesting"),
        (aliases, "aliases written out"),
        (own_alias, "levels of nesting"),
        (long_study, "kilobytes in a study file"),
        (many_regions, "x years x scenarios"),
        (many_steps, "x steps"),
    ],
)
def test_an_input_past_a_limit_is_refused(island, spoil, message):
    spoil(island)
    done = capped("check", island)
    assert done.returncode == 2 and message in done.stderr and "Traceback" not in done.stderr


def test_too_many_members_are_refused(island, tmp_path):
    done = capped("ensemble", island, "-n", 10**9, "--out", tmp_path / "o")
    assert done.returncode == 2 and "2,000,000" in done.stderr


def test_a_study_file_runs_no_code(island, tmp_path):
    append(island / "study.yaml", f"notes: !!python/object/apply:os.mkdir ['{tmp_path / 'made'}']\n")
    assert techladder.load(island).settings.notes == [str(tmp_path / "made")] and not (tmp_path / "made").exists()


def test_scenarios_in_a_circle_are_an_error(island):
    edit(island / "study.yaml", "scenarios:\n", "scenarios:\n  a: {extends: b}\n  b: {extends: a}\n")
    assert "Break the circle" in command("check", island).stderr


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_full_disk_leaves_the_previous_result(island, tmp_path, monkeypatch):
    command("run", island, "--out", tmp_path / "o")
    before = contents(tmp_path / "o")

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    done = command("run", island, "--set", "end_year=2040", "--out", tmp_path / "o")
    assert done.exit_code == 2 and "No space left" in done.stderr and contents(tmp_path / "o") == before


def test_a_kill_during_writing_leaves_the_previous_result(island, tmp_path):
    command("run", island, "--out", tmp_path / "o")
    before = contents(tmp_path / "o")
    dying = "import os; os.fsync = lambda _: os.kill(os.getpid(), 9); from techladder.cli import main; main()"
    done = capped("run", island, "--set", "end_year=2040", "--out", tmp_path / "o", program=("-c", dying))
    assert done.returncode == (9 if os.name == "nt" else -signal.SIGKILL) and contents(tmp_path / "o") == before
