"""The arrays of result.nc are packed by our own code, and read back here by HDF5's."""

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


def test_an_array_of_several_chunks_comes_back_though_the_last_is_not_full():
    values = np.random.default_rng(0).normal(size=(1001, 300))
    data = xr.Dataset({"x": (("member", "input"), values)}, {"member": range(1001), "input": range(300)})
    read = written_and_read(data)
    assert 1001 % read.x.encoding["chunksizes"][0] and read.x.encoding["chunksizes"][0] < 500
    xr.testing.assert_identical(read, data)
