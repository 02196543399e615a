"""result.nc: the results, with the study that made them."""

import io
from pathlib import Path

import h5py
import numpy as np
import xarray as xr

from techladder import limits
from techladder.errors import input_error
from techladder.files.paths import path_errors

FORMAT_VERSION = 1
RESULT_FILE = "result.nc"


def to_bytes(data: xr.Dataset) -> bytes:
    """Written in memory first, since HDF5 does not survive a full disk."""
    encoding = {name: {"zlib": True, "complevel": 1} for name, array in data.data_vars.items() if _packs_well(array)}
    buffer = io.BytesIO()
    data.to_netcdf(buffer, engine="h5netcdf", encoding=encoding)  # type: ignore[call-overload]
    return buffer.getvalue()


def _packs_well(array: xr.DataArray) -> bool:
    """Whether most of it is zero or missing. Other numbers are slow to compress, and shrink little."""
    if array.dtype.kind != "f" or not array.ndim:
        return False
    return bool(np.count_nonzero(np.abs(array.values) > 0) < array.size / 2)


def read(path: Path) -> xr.Dataset:
    """The result in the file or folder `path`, held in memory."""
    with path_errors(path):
        path = path / RESULT_FILE if path.is_dir() else path
        if not path.is_file():
            raise input_error(str(path), "there is no such result. `techladder run STUDY --out DIR` writes one.")
        path.open("rb").close()  # a file that may not be read is not a damaged one
    try:
        with h5py.File(path) as file:
            size = sum(item.nbytes for item in file.values() if isinstance(item, h5py.Dataset)) / 1e6
        message = limits.RESULT_MEGABYTES.exceeded(size, "Open it with xarray, in parts.")
        data = (
            xr.Dataset()
            if message
            else xr.load_dataset(path, engine="h5netcdf", decode_times=False, decode_timedelta=False)
        )
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise input_error(str(path), "this is not a netCDF file, or it is damaged.") from error
    if message:
        raise input_error(str(path), message)
    version = data.attrs.get("format_version")
    if version is None or "study" not in data.attrs:
        raise input_error(str(path), "this netCDF file is not a techladder result.")
    if version != FORMAT_VERSION:
        message = f"the result has format_version {version}, but this techladder reads {FORMAT_VERSION}. Upgrade it."
        raise input_error(str(path), message)
    return data.drop_encoding()
