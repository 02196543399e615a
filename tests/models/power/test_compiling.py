"""The cache of compiled code, on a tiny kernel. A fresh import of it stands for a new run."""

import errno
import importlib
import logging
import os
import subprocess
import sys
import time
from pathlib import Path

import numba
import pytest

from techladder.models.power.compiling.background import Background

SOURCES = {
    "tiny/loop/entry.py": """
from techladder.models.power.compiling import kernel
from tiny.constants.rates import RATE
from tiny.maths import steps

@kernel("the tiny engine", slow=True, fastmath={"nsz", "contract"})
def grow(x):
    return steps.raised(x) * RATE

def compile_now():
    grow(0)
""",
    "tiny/loop/beside.py": "",
    "tiny/maths/steps.py": """
from numba.extending import register_jitable

@register_jitable
def raised(x):
    return x + 1
""",
    "tiny/constants/rates.py": "RATE = 10\n",
    "tiny/reports/words.py": "",
}


class Package:
    def __init__(self, root, caplog):
        self.root, self.cache, self.caplog = root, root / "cache", caplog

    def load(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "tiny"]:
            del sys.modules[name]
        self.caplog.clear()
        return importlib.import_module("tiny.loop.entry").grow

    def run(self):
        """The answer, and whether it had to be compiled."""
        return self.load()(2), "Compiling the tiny engine" in self.caplog.text

    def edit(self, name, old, new):
        file = self.root / name
        file.write_text(file.read_text().replace(old, new))

    def file(self, ending):
        [found] = self.cache.rglob(f"*.{ending}")
        return found


@pytest.fixture
def tiny(tmp_path, monkeypatch, caplog):
    for name, text in SOURCES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(logging.getLogger("techladder"), "handlers", [])
    caplog.set_level(logging.INFO, "techladder")
    return Package(tmp_path, caplog)


def test_a_kernel_is_compiled_once_for_each_kind_of_argument(tiny):
    assert tiny.run() == (30, True)
    assert "This happens once" in tiny.caplog.text
    assert tiny.load()(0.5) == 15
    assert "Compiling" in tiny.caplog.text
    grow = tiny.load()
    assert (grow(2), grow(0.5), tiny.caplog.text) == (30, 15, "")


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("tiny/maths/steps.py", "x + 1", "x + 2", (40, True)),
        ("tiny/constants/rates.py", "10", "20", (60, True)),
        ("tiny/loop/beside.py", "", "# an edit", (30, True)),
        ("tiny/reports/words.py", "", "# an edit", (30, False)),
    ],
)
def test_an_edit_to_what_it_reaches_compiles_it_again(tiny, name, old, new, expected):
    tiny.run()
    tiny.edit(name, old, new)
    assert tiny.run() == expected
    assert len(list(tiny.cache.rglob("*.nbc"))) == 1


def test_code_imported_before_an_edit_is_not_saved_as_the_edited_code(tiny):
    grow = tiny.load()
    tiny.edit("tiny/maths/steps.py", "x + 1", "x + 2")
    assert grow(2) == 30
    assert tiny.run() == (40, True)


def test_the_engine_is_saved_under_the_same_name_in_every_process():
    code = (
        "from techladder.models.power.compiling.sources import source_digest;"
        "from techladder.models.power.diffusion.orders.kernel import _run_members as kernel;"
        "print(source_digest(kernel.function, '', kernel.forms))"
    )
    first, second = (subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(2))
    assert first == second


@pytest.fixture
def background(tiny, monkeypatch):
    """Each call stands for a new run that may compile in the background."""
    monkeypatch.setenv("TECHLADDER_COMPILE", "background")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tiny.cache))
    return lambda: Background(tiny.load(), sys.modules["tiny.loop.entry"].compile_now)


def test_one_process_compiles_while_slower_code_stands_in_until_waiting_pays(tiny, background):
    first = background()
    assert first.stands_in(0.6) and "in the background" in tiny.caplog.text
    second = background()
    assert second.stands_in(0.6) and second.is_compiling() and "in the background" not in tiny.caplog.text
    assert not first.stands_in(0.6)
    assert not second.is_compiling() and not second.stands_in(0.1)
    assert not background().stands_in(0.1) and tiny.run() == (30, False)


def test_slower_code_stands_down_once_the_background_process_has_ended(tiny, background):
    waiting = background()
    assert not waiting.is_compiling() and waiting.stands_in(0.1) and waiting.is_compiling()
    while waiting.is_compiling():
        time.sleep(0.05)
    assert not waiting.stands_in(0.1) and tiny.run() == (30, False)


def test_a_background_process_that_never_finished_is_not_tried_again(tiny, background):
    tiny.load().saved_code().claim()
    os.utime(tiny.file("compiling"), (0, 0))
    assert not background().stands_in(0.1) and tiny.run() == (30, True)
    assert list(tiny.cache.rglob("*.compiling")) == []


DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "zeroed within": lambda content: content[:40] + bytes(len(content[40:400])) + content[400:],
}


@pytest.mark.parametrize("ending", ["nbc", "nbi", "sha256"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_made_again(tiny, ending, damage):
    tiny.run()
    file = tiny.file(ending)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert tiny.run() == (30, True)
    assert tiny.run() == (30, False)


def test_a_damaged_cache_that_cannot_be_deleted_is_passed_over(tiny):
    tiny.run()
    file = tiny.file("nbi")
    file.unlink()
    file.mkdir()
    assert tiny.run() == (30, True)
    assert "NUMBA_CACHE_DIR" in tiny.caplog.text


@pytest.mark.parametrize("ending", [".nbi", ".nbc"])
def test_a_full_disk_does_not_lose_what_was_compiled(tiny, monkeypatch, ending):
    replace = os.replace

    def fill_up(source, target):
        if Path(target).suffix == ending:
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", fill_up)
        assert tiny.run() == (30, True)
    assert tiny.caplog.text.count("Compiling") == 1
    assert "No space left on device. Set NUMBA_CACHE_DIR" in tiny.caplog.text
    assert tiny.run() == (30, True)
    assert tiny.run() == (30, False)


def test_with_no_folder_to_write_to_it_runs_and_says_so(tiny, monkeypatch):
    def refuse(*args, **kwargs):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "makedirs", refuse)
    assert tiny.run() == (30, True)
    assert "nothing can be cached. Set NUMBA_CACHE_DIR" in tiny.caplog.text
    assert "happens once" not in tiny.caplog.text
