"""CI relies on `--no-skips` to show that every test ran."""

import os
import subprocess
import sys

import pytest

from tests.builders import ROOT

SKIPPING = """
import pytest

@pytest.fixture(scope="session")
def browser():
    pytest.skip("no browser")

def test_by_a_fixture(browser): ...

def test_by_the_same_fixture(browser): ...

@pytest.mark.skipif(True, reason="no data")
def test_by_a_mark(): ...

def test_by_an_import():
    pytest.importorskip("no_such_package")
"""
RUNNING = """
import os
import pytest

@pytest.mark.posix
def test_on_posix():
    assert os.name == "posix"

@pytest.mark.windows
def test_on_windows():
    assert os.name == "nt"

@pytest.mark.xfail(strict=True)
def test_a_known_fault():
    assert False
"""


def outcome(folder, text, *options):
    (folder / "test_it.py").write_text(text)
    (folder / "pytest.ini").write_text("[pytest]\nmarkers =\n  posix\n  windows\n")
    alone = {"PYTHONPATH": str(ROOT), "PYTEST_ADDOPTS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    arguments = [sys.executable, "-m", "pytest", "-q", "--color=no", "-p", "tests.selection", *options]
    done = subprocess.run(arguments, cwd=folder, env=os.environ | alone, capture_output=True, text=True)
    return done.returncode, done.stdout.splitlines()[-1].partition(" in ")[0]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        pytest.param(SKIPPING, [], (0, "4 skipped"), id="skips are allowed by default"),
        pytest.param(SKIPPING, ["--no-skips"], (1, "1 failed, 3 errors"), id="each kind of skip"),
        pytest.param("import pytest; pytest.importorskip('nothing')", ["--no-skips"], (2, "1 error"), id="a module"),
        pytest.param(RUNNING, ["--no-skips"], (0, "1 passed, 1 deselected, 1 xfailed"), id="what is no skip"),
    ],
)
def test_no_skips_fails_every_skip_and_nothing_else(tmp_path, text, options, expected):
    assert outcome(tmp_path, text, *options) == expected
