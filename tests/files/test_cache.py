import pytest

from techladder.files.cache import cached_bytes
from techladder.present.page import vega_script


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / "cache")
    return tmp_path / "cache"


def test_what_is_kept_is_not_made_again(folder):
    assert cached_bytes("some/file", lambda: b"first") == b"first"
    assert cached_bytes("some/file", lambda: b"second") == b"first"


@pytest.mark.parametrize("damaged", [b"", b"draw(", b"draw(2)", b"\xff\0\0"])
def test_a_report_never_gets_a_damaged_script(folder, monkeypatch, damaged):
    monkeypatch.setattr("vl_convert.javascript_bundle", lambda: "draw(1)")
    assert vega_script() == "draw(1)"
    [file] = folder.glob("*.js")
    file.write_bytes(damaged)
    assert vega_script() == "draw(1)"
    assert file.read_bytes() == b"draw(1)"


def test_a_cache_that_cannot_be_written_is_passed_over(folder):
    folder.write_text("a file is in the way")
    assert cached_bytes("some/file", lambda: b"made") == b"made"
