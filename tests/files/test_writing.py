"""Whole-or-nothing writing, under Windows's rules and under Ctrl-C."""

import os
import shutil
import stat
from pathlib import Path

import pytest

import techladder
from techladder.files.atomic import write_files
from tests.builders import ROOT

OLD, NEW = {"a": b"old a", "b": b"old b", "c": b"old c"}, {"new": b"1", "a": b"2", "b": b"3", "c": b"4"}


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def open_in_excel(monkeypatch, file):
    """Windows neither moves, replaces nor deletes such a file, under any of its names."""
    locked = file.stat()

    def guarded(real):
        def call(*paths, **options):
            for path in paths:
                try:
                    found = os.stat(path, dir_fd=options.get("dir_fd"))
                except FileNotFoundError:
                    continue
                if os.path.samestat(found, locked):
                    raise PermissionError(13, "Access is denied", str(path))
            return real(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


@pytest.mark.parametrize("name", OLD)
def test_a_file_open_in_excel_is_named_and_nothing_changes(tmp_path, monkeypatch, name):
    write_files(tmp_path, OLD)
    os.utime(tmp_path / "a", (1e9, 1e9))
    open_in_excel(monkeypatch, tmp_path / name)
    with pytest.raises(techladder.InputError, match=r"nothing was written.*close it") as raised:
        write_files(tmp_path, NEW)
    assert raised.value.problems[0].place.file == str(tmp_path / name)
    assert held(tmp_path) == OLD and (tmp_path / "a").stat().st_mtime == 1e9


@pytest.mark.windows
@pytest.mark.parametrize("name", OLD)
def test_a_file_that_windows_itself_locks_is_named_and_nothing_changes(tmp_path, name):
    write_files(tmp_path, OLD)
    with (tmp_path / name).open("rb"), pytest.raises(techladder.InputError, match="close it") as raised:
        write_files(tmp_path, NEW)
    assert raised.value.problems[0].place.file == str(tmp_path / name) and held(tmp_path) == OLD


@pytest.mark.windows
def test_a_result_that_was_opened_holds_no_lock_on_its_file(tmp_path):
    shutil.copy(ROOT / "tests/samples/format-1/result.nc", tmp_path)
    opened = techladder.open_result(tmp_path)
    opened.save(tmp_path)
    assert techladder.open_result(tmp_path).data.equals(opened.data)


@pytest.mark.posix
def test_files_are_made_in_a_folder_that_is_as_open_as_any_other(tmp_path, monkeypatch):
    """On Windows a folder made with mode 700 is its owner's alone, and its files stay so when they are moved."""
    modes, real = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), real(path, mode)))
    write_files(tmp_path / "out", {"a": b""})
    (tmp_path / "plain").touch()
    assert set(modes) == {0o777}
    assert stat.S_IMODE((tmp_path / "out/a").stat().st_mode) == stat.S_IMODE((tmp_path / "plain").stat().st_mode)


def interrupt_after(monkeypatch, step, call):
    calls, real = [], getattr(os, step)

    def interrupted(*arguments):
        real(*arguments)
        calls.append(1)
        if len(calls) == call:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, step, interrupted)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("call", [1, 2, 3, 4])
def test_ctrl_c_at_any_step_leaves_one_whole_set(tmp_path, monkeypatch, step, call):
    write_files(tmp_path, OLD)
    interrupt_after(monkeypatch, step, call)
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path, NEW)
    assert held(tmp_path) == (NEW if (step, call) == ("replace", 4) else OLD)


def test_ctrl_c_leaves_no_empty_folders(tmp_path, monkeypatch):
    interrupt_after(monkeypatch, "replace", 2)
    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path / "results/study", NEW)
    assert not list(tmp_path.iterdir())


def test_files_that_cannot_be_put_back_are_named(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    real = Path.replace

    def share_drops_after_one(path, target):
        if (tmp_path / "a").read_bytes() != OLD["a"]:
            raise OSError(5, "Input/output error")
        return real(path, target)

    monkeypatch.setattr(Path, "replace", share_drops_after_one)
    with pytest.raises(techladder.InputError, match=r"only these files are new: a\."):
        write_files(tmp_path, {"a": b"", "b": b""})


def test_what_a_killed_write_left_goes_but_a_write_under_way_stays(tmp_path):
    for name in (".writing-killed", ".writing-busy", "mine"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "part").touch()
    for name in (".writing-killed", "mine"):
        os.utime(tmp_path / name, (1e9, 1e9))
    write_files(tmp_path, {"a": b""})
    assert {path.name for path in tmp_path.iterdir()} == {".writing-busy", "mine", "a"}
