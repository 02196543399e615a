"""result.nc: the results, with the study that made them."""

import io
import os
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import xarray as xr

from techladder import limits
from techladder.errors import input_error
from techladder.files.paths import path_errors

FORMAT_VERSION = 1
RESULT_FILE = "result.nc"
_PIECE_BYTES = 2**20


def to_bytes(data: xr.Dataset) -> bytes:
    """Written in memory first, since HDF5 does not survive a full disk.

    Xarray writes the labels. It would take a fifth of a run over the arrays, so those are packed on threads and added.
    """
    arrays = {
        str(name): array
        for name, array in data.data_vars.items()
        if array.dtype.kind == "f" and array.ndim and array.size and set(array.dims) <= set(data.indexes)
    }
    buffer = io.BytesIO()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        packed = {name: [pool.submit(_packed, piece) for piece in _pieces(a.values)] for name, a in arrays.items()}
        data.drop_vars(arrays).to_netcdf(buffer, engine="h5netcdf")  # type: ignore[call-overload]
        with h5py.File(buffer, "r+") as file:
            scales = {name: file[name] for name in data.indexes}
            for name, array in arrays.items():
                _add(file, name, array, [scales[each] for each in array.dims], [job.result() for job in packed[name]])
    return buffer.getvalue()


def _rows_in_a_piece(values: np.ndarray) -> int:
    return max(min(_PIECE_BYTES // values[0].nbytes, len(values)), 1)


def _pieces(values: np.ndarray) -> Iterator[np.ndarray]:
    """HDF5's chunks, along the first axis. The last is filled up."""
    rows = _rows_in_a_piece(values)
    for start in range(0, len(values), rows):
        piece = values[start : start + rows]
        yield piece if len(piece) == rows else np.resize(piece, (rows, *piece.shape[1:]))


def _packed(piece: np.ndarray) -> bytes:
    """HDF5's filters shuffle and deflate. Looking only for runs is three times as fast, and packs nearly as well."""
    planes = np.ascontiguousarray(piece).view(np.uint8).reshape(-1, piece.itemsize).T.copy()
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return packer.compress(planes.data) + packer.flush()


def _add(file: h5py.File, name: str, array: xr.DataArray, scales: list[h5py.Dataset], pieces: list[bytes]) -> None:
    """One netCDF-4 variable."""
    rows, gap = _rows_in_a_piece(array.values), np.array([np.nan], array.dtype)
    filters = {"chunks": (rows, *array.shape[1:]), "shuffle": True, "compression": "gzip", "compression_opts": 1}
    stored = file.create_dataset(name, array.shape, array.dtype, fillvalue=gap[0], track_order=True, **filters)
    for index, piece in enumerate(pieces):
        stored.id.write_direct_chunk((index * rows, *[0] * (array.ndim - 1)), piece)
    for axis, scale in enumerate(scales):
        h5py.h5ds.attach_scale(stored.id, scale.id, axis)
    labels = " ".join(sorted(str(each) for each in array.coords if each not in array.dims))
    stored.attrs.update({"_FillValue": gap, **array.attrs, **({"coordinates": labels} if labels else {})})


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
