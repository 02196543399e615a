"""Tables that stand in for the hourly run: finding one, and reading values from it."""

import csv
import hashlib
import itertools
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats
from techladder.files.cache import cached_bytes
from techladder.models.power.hourly.layout import (
    AXES,
    BAND_HOURS,
    BANDS,
    CHANNELS,
    MUST_RUN,
    SOLAR,
    STORAGE,
    WIND,
    GridTable,
)
from techladder.models.power.hourly.packing import pack, unpack
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION, Profile

__all__ = [
    "AXES",
    "BANDS",
    "BAND_HOURS",
    "CHANNELS",
    "DEFAULT",
    "MUST_RUN",
    "ROUND_TRIP",
    "SOLAR",
    "STORAGE",
    "STORAGE_DURATION",
    "WIND",
    "GridTable",
    "delivered",
    "index",
    "look_up",
    "shipped",
    "table_for",
    "table_of",
]

FOLDER = Path(__file__).parents[3] / "studies/grids"
DEFAULT = "world"
OWN_SHARE = 0.9  # of a region's demand, which measured hours must cover for a table to be its own; assumed


def look_up(
    table: GridTable,
    solar: ArrayLike,
    wind: ArrayLike,
    storage: ArrayLike,
    must_run: ArrayLike,
    which: ArrayLike | None = None,
) -> Floats:
    """The channels, along a new last axis. Multilinear, and held at the ends of the axes.

    With `which`, `table` is a stack of tables, and each point is read from the one that it names.
    """
    sides = []
    for axis, value in zip(AXES, np.broadcast_arrays(solar, wind, storage, must_run), strict=True):
        low = np.clip(np.searchsorted(axis, value, side="right") - 1, 0, len(axis) - 2)
        part = np.clip((value - axis[low]) / (axis[low + 1] - axis[low]), 0, 1)
        sides.append(((low, 1 - part), (low + 1, part)))
    values = np.zeros((*np.shape(low), table.shape[-1]))
    for corner in itertools.product(*sides):
        places, weights = zip(*corner, strict=True)
        values += np.prod(weights, axis=0)[..., None] * table[places if which is None else (np.asarray(which), *places)]
    return values


def delivered(values: np.ndarray, must_run: ArrayLike) -> Floats:
    """The share of demand that wind and solar meet, from the channels at this must-run share."""
    share = 1 - np.clip(must_run, 0, 1) - values[..., :BANDS] @ BAND_HOURS
    return np.where(np.abs(share) < 1e-14, 0.0, share)


@cache
def index() -> dict[str, dict[str, str]]:
    """Each shipped table's `basis` (measured or assumed), `year`, `source` and, for a region, `countries`."""
    return _rows("index.csv", "table")


@cache
def shipped(name: str) -> GridTable:
    """A read-only table of `index`."""
    if name not in index():
        raise KeyError(f'there is no grid table "{name}"')
    return unpack((FOLDER / f"{name}.xz").read_bytes())


def table_for(codes: Sequence[str]) -> tuple[str, bool]:
    """The table for a region of these ISO3 countries, and whether it rests on that region's own hours.

    It is that of the country or shipped region that overlaps it most, by demand.
    """
    countries = _countries()
    demand = {code: float(row["demand_twh"]) for code, row in countries.items()}
    wanted = {code.upper() for code in codes} & demand.keys()
    if not wanted:
        return DEFAULT, False
    choices = [({code}, countries[code]["table"], countries[code]["basis"]) for code in sorted(wanted)]
    choices += [(set(row["countries"].split()), name, row["basis"]) for name, row in index().items()]

    def overlap(members: set[str]) -> float:
        return sum(demand[c] for c in sorted(members & wanted)) / sum(demand[c] for c in sorted(members | wanted))

    members, name, basis = max(choices, key=lambda choice: overlap(choice[0]))
    return name, basis == "measured" and overlap(members) >= OWN_SHARE


def table_of(profile: Profile) -> GridTable:
    """The table of a user's year, which is built once and kept in their cache folder."""
    digest = hashlib.sha256(np.stack([profile.demand, profile.solar, profile.wind]).tobytes())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())

    def built() -> bytes:
        from techladder.models.power.hourly.building import build

        return pack(build(profile))

    return unpack(cached_bytes(f"grids/{digest.hexdigest()[:32]}.xz", built))


@cache
def _countries() -> dict[str, dict[str, str]]:
    return _rows("countries.csv", "country")


def _rows(name: str, key: str) -> dict[str, dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return {row[key]: row for row in csv.DictReader(file)}
