import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import techladder
from techladder.files.atomic import write_files
from tests.builders import ROOT, small

UNITS = {
    **dict.fromkeys(["generation", "demand", "curtailment"], "TWh/yr"),
    **{"capacity": "GW", "capacity_additions": "GW/yr", "share": "1", "emissions": "Mt CO2/yr"},
    **{"capital_cost": "USD/kW", "lcoe": "USD/MWh", "electricity_price": "USD/MWh", "investment": "billion USD/yr"},
}


@pytest.fixture(scope="module")
def saved(world, tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    world.save(folder)
    return folder


def test_results_have_the_promised_names_and_units(world):
    data = world.data
    assert data.generation.dims == ("scenario", "year", "region", "technology") and data.fuel.dims == ("technology",)
    assert {name: data[name].units for name in UNITS} == UNITS
    assert all(variable.units for variable in data.data_vars.values())
    assert data.sel(observed_year=slice(None, 2024)).notnull().all().to_array().all()  # not all have reported 2025


def test_a_result_opens_as_it_was_saved_and_runs_again_from_itself(world, saved):
    assert sorted(path.name for path in saved.iterdir()) == ["iamc.csv", "report.html", "result.nc"]
    opened = techladder.open_result(saved)
    xr.testing.assert_identical(opened.data, world.data)
    assert {"format_version", "techladder_version", "seed", "study"} <= set(opened.data.attrs)
    xr.testing.assert_equal(techladder.run(opened.study).data, world.data)


def test_a_rerun_keeps_the_changes_and_needs_no_files(copy, tmp_path):
    first = techladder.run(techladder.load(copy, overrides={"end_year": 2020, "parameters.lifetime.Coal": 10}))
    first.save(tmp_path / "out")
    for table in copy.iterdir():
        table.unlink()
    xr.testing.assert_equal(techladder.run(tmp_path / "out/result.nc").data, first.data)


@pytest.mark.slow
def test_iamc_loads_in_pyam_and_adds_up(world, saved):
    pyam = pytest.importorskip("pyam", exc_type=ModuleNotFoundError)

    frame = pyam.IamDataFrame(saved / "iamc.csv").filter(year=[2024, 2037, 2070])
    own, common = (frame.filter(variable=f"Investment*|{name}").data for name in ("Electricity Storage", "Storage"))
    assert common.value.sum() > 0 and common.value.equals(own.value)
    summed = frame.filter(variable=["Price*", "Capital Cost*", "*|Electricity Storage*"], keep=False)
    for variable in summed.variable:
        assert summed.check_aggregate_region(variable) is None
        if any(other.startswith(variable + "|") for other in summed.variable):
            assert summed.check_aggregate(variable) is None
    solar = frame.filter(variable="Secondary Energy|Electricity|Solar", region="World", year=2024)
    np.testing.assert_allclose(solar.data.value, 2131 * 0.0036, rtol=0.01)
    assert frame.unit_mapping["Price|Carbon"] == "USD_2024/t CO2"


def test_labels_stay_text_through_every_file(tmp_path):
    regions = ["NO", "NA", "=1+1", "Åland"]
    techladder.run(small({"P": {"generation": 1}}, regions=regions, years=2)).save(tmp_path)
    assert list(techladder.open_result(tmp_path).data.region.values) == regions
    written = pd.read_csv(tmp_path / "iamc.csv", keep_default_na=False).Region.unique()
    assert list(written) == ["NO", "NA", "'=1+1", "Åland", "World"]


@pytest.mark.parametrize("failing", ["fsync", "replace"])
def test_a_failed_write_leaves_the_earlier_files(tmp_path, monkeypatch, failing):
    write_files(tmp_path, {"a": b"old", "b": b"old"})
    owner, calls = os if failing == "fsync" else Path, []
    real = getattr(owner, failing)

    def third_call_fails(*arguments):
        calls.append(1)
        if len(calls) == 3:
            raise PermissionError(13, "Permission denied")
        return real(*arguments)

    monkeypatch.setattr(owner, failing, third_call_fails)
    with pytest.raises(techladder.InputError, match="nothing was written"):
        write_files(tmp_path, {"new": b"new", "a": b"new", "b": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old", "b": b"old"}


def test_a_damaged_foreign_or_later_file_is_refused(tmp_path, world):
    (tmp_path / "cut.nc").write_bytes(b"\x89HDF\r\n\x1a\n cut short")
    xr.Dataset({"x": 1}).to_netcdf(tmp_path / "foreign.nc")
    world.data[["demand"]].assign_attrs(format_version=99).to_netcdf(tmp_path / "later.nc")
    for name, advice in (
        ("cut", "damaged"),
        ("foreign", "not a techladder result"),
        ("later", "Upgrade"),
        ("no", "no such"),
    ):
        with pytest.raises(techladder.InputError, match=advice):
            techladder.open_result(tmp_path / f"{name}.nc")


def test_files_of_format_1_still_open_whole_and_run():
    sample = ROOT / "tests/samples/format-1"
    stored = techladder.open_result(sample / "result.nc")
    # That release left out the plant that wears out within its own step: a quarter of a year, of a life of 25.
    built = ["capacity_additions", "investment", "experience"]
    corrected = stored.data.assign(stored.data[built] * 0.01 / -np.expm1(-0.01))
    for study in (stored.study, sample / "study.yaml"):
        xr.testing.assert_allclose(techladder.run(study).data[list(corrected)], corrected, rtol=1e-6)


@pytest.mark.parametrize("name", ["added", "orders", "least-cost", "markets", "wedges", "cars", "ensemble"])
def test_each_kind_of_result_of_format_1_opens_and_runs_again(name, tmp_path):
    sample = ROOT / "tests/samples/format-1"
    stored = techladder.open_result(sample / f"{name}.nc")
    study, scenarios = sample / "added.yaml" if name == "added" else stored.study, stored.data.scenario.values.tolist()
    if name == "markets":  # that release had only the printed form
        study = techladder.load(sample / "markets.nc", overrides={"markets.form": "printed"})
        xr.testing.assert_allclose(techladder.run(study, scenarios).data[list(stored.data)], stored.data)
        assert techladder.run(stored.study, scenarios).summary().shape == stored.summary().shape
    if name == "ensemble":
        again = techladder.ensemble(study, 4, scenarios=scenarios)
    else:
        again = techladder.run(study, scenarios, stored.data.attrs["engine"])
    # That release's planner had two lengths of period, which moved this plan's emissions by 0.05%.
    tolerance = 6e-4 if name == "least-cost" else 1e-5
    xr.testing.assert_allclose(again.data.emissions, stored.data.emissions, rtol=tolerance, atol=1e-8)
    assert stored.summary().shape == again.summary().shape


def test_a_threshold_and_a_sensitivity_of_format_1_open_and_come_out_again():
    stored = techladder.open_result(ROOT / "tests/samples/format-1/threshold.nc")
    again = techladder.threshold(
        stored.study, "policies.capital_subsidy.Solar", "emissions<=0.45", year=2040, scenario="as-today"
    )
    assert 0 < stored.value == pytest.approx(again.value, rel=1e-3) and stored.answer == again.answer
    stored = techladder.open_result(ROOT / "tests/samples/format-1/sensitivity.nc")
    again = techladder.sensitivity(stored.study, scenario="as-today", samples=16)
    xr.testing.assert_allclose(again.data.total, stored.data.total, rtol=1e-4)
