"""What is written to result.nc comes back unchanged."""

import io

import numpy as np
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from techladder.files import netcdf


def written_and_read(data):
    return xr.load_dataset(io.BytesIO(netcdf.to_bytes(data)), engine="h5netcdf")


@given(arrays(st.sampled_from(["f4", "f8", "i1"]), array_shapes(min_dims=0, max_dims=3)), st.booleans(), st.booleans())
def test_any_array_comes_back_with_its_labels(values, transposed, labelled):
    dimensions = ["région", "year", "band"][: values.ndim]
    labels = {name: np.arange(size) for name, size in zip(dimensions, values.shape, strict=True) if labelled}
    others = {"name": ("year", [f"Côte {n}" for n in labels["year"]])} if "year" in labels else {}
    data = xr.Dataset({"x": (dimensions, values, {"units": "€/t"})}, labels | others, {"notices": "ü"})
    data = data.transpose() if transposed else data
    read = written_and_read(data)
    xr.testing.assert_identical(read, data)
    assert read.x.dtype == values.dtype


def test_an_array_that_is_mostly_empty_takes_little_room():
    values = np.zeros((1000, 300))
    values[:10], values[10:500] = np.random.default_rng(0).normal(size=(10, 300)), np.nan
    data = xr.Dataset({"x": (("member", "input"), values)}, {"member": range(1000), "input": range(300)})
    assert len(netcdf.to_bytes(data)) < values.nbytes / 10
    xr.testing.assert_identical(written_and_read(data), data)
