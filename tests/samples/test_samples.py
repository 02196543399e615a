"""The results that each release stored. `make.py` writes those of the next."""

from functools import cache
from pathlib import Path

import pytest
import xarray as xr

import techladder
from techladder.study.reading.archive import restore
from tests.samples.make import FOLDER, lacking

SAMPLES = sorted(Path(__file__).parent.glob("*/*.nc"))
opened = cache(techladder.open_result)


def named(path):
    return f"{path.parent.name}/{path.stem}"


def test_every_kind_of_result_and_every_engine_has_a_sample():
    assert not lacking(opened(path) for path in FOLDER.glob("*.nc")), (
        "Add a recipe to tests/samples/make.py, and run it."
    )


@pytest.mark.parametrize("path", SAMPLES, ids=named)
def test_a_sample_opens_with_all_that_was_stored(path):
    result, stored = opened(path), xr.load_dataset(path, decode_times=False, decode_timedelta=False)
    xr.testing.assert_identical(result.data, stored)
    assert result.study.document.text == restore(stored.attrs["study"]).document.text
    assert result.summary().notna().any(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("path", SAMPLES, ids=named)
def test_a_sample_gives_its_report_workbook_and_charts_and_is_saved_unchanged(path, tmp_path):
    result = opened(path)
    result.save(tmp_path, excel=True, charts="csv")
    assert (tmp_path / "report.html").stat().st_size and list(tmp_path.glob("*.xlsx")) and list(tmp_path.glob("*.csv"))
    again = techladder.open_result(tmp_path)
    xr.testing.assert_identical(again.data, result.data)
    assert again.findings() == result.findings()


@pytest.mark.parametrize("path", sorted(FOLDER.glob("run-*.nc")), ids=named)
def test_a_run_of_this_revision_comes_out_again(path):
    """If a model was meant to change, make the samples anew; once they are released, raise `REVISION` first."""
    stored = opened(path)
    again = techladder.run(stored.study, stored.data.scenario.values.tolist(), stored.data.attrs["engine"])
    assert set(stored.data.variables) <= set(again.data.variables)
    xr.testing.assert_allclose(again.data.emissions, stored.data.emissions, rtol=1e-4, atol=1e-6)
