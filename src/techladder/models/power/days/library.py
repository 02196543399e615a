"""The days that are shipped, and those of a user's profiles."""

import csv
import hashlib
import io
import itertools
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from techladder.files.cache import cached_bytes
from techladder.models.power.days.layout import PLANE_TERMS, PLANES, SERIES, SLICE_WEIGHTS, SLICES, Days
from techladder.models.power.hourly.shapes import Profile

FOLDER = Path(__file__).parents[3] / "studies/grids"
DEFAULT = "world"
OWN_SHARE = 0.9  # of a region's demand, which measured hours must cover for a grid to be its own; assumed
_NEAREST = 3  # grids with the most similar wind, with each of which a profile is also fitted as one node


@cache
def index() -> dict[str, dict[str, str]]:
    """Each shipped grid's `basis` (measured or assumed), `year`, `source` and, for a region, `countries`."""
    return {row["table"]: row for row in _rows("index.csv")}


@cache
def shipped() -> dict[str, Days]:
    """By the names of `index`."""
    names, days, planes = list(index()), _rows("days.csv"), _rows("firm_need.csv")
    shapes = np.array([[row[name] for name in SERIES] for row in days], float).reshape(len(names), SLICES, -1)
    terms = np.array([[row[name] for name in PLANE_TERMS] for row in planes], float).reshape(len(names), PLANES, -1)
    shapes /= (SLICE_WEIGHTS @ shapes)[:, None]  # the file is rounded
    return {row["table"]: Days(shapes[n].T, terms[n].T) for n, row in enumerate(days[::SLICES])}


def grid_for(codes: Sequence[str]) -> tuple[str, bool]:
    """The grid for a region of these ISO3 countries, and whether it rests on that region's own hours.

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


def days_of(profiles: Sequence[Profile]) -> list[Days]:
    """The days of a user's years. They are fitted together, once, and kept in the user's cache folder."""
    hours = np.array([[np.resize(getattr(each, name), 365 * 24) for name in SERIES] for each in profiles])
    digest = hashlib.sha256(hours.tobytes())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())

    def fitted() -> bytes:
        from techladder.models.power.days.firm import fit_planes
        from techladder.models.power.days.fitting import fit_shapes

        content = io.BytesIO()
        shapes = fit_shapes(hours, np.ones(len(hours)), _likely_neighbours(hours))
        np.savez(content, shapes=shapes, planes=[fit_planes(each) for each in profiles])
        return content.getvalue()

    found = np.load(io.BytesIO(cached_bytes(f"days/{digest.hexdigest()[:32]}.npz", fitted)))
    return list(itertools.starmap(Days, zip(found["shapes"], found["planes"], strict=True)))


def _likely_neighbours(hours: np.ndarray) -> list[tuple[int, ...]]:
    """Pairs that share their wind. The days do not depend on a study's links, so that scenarios can add some."""
    wind = hours[:, SERIES.index("wind")]
    nearest = np.argsort(((wind[:, None, ::24] - wind[:, ::24]) ** 2).sum(axis=-1), axis=1, kind="stable")
    pairs = {tuple(sorted((own, int(other)))) for own, row in enumerate(nearest) for other in row[: _NEAREST + 1]}
    return sorted(pair for pair in pairs if pair[0] != pair[1])


@cache
def _countries() -> dict[str, dict[str, str]]:
    return {row["country"]: row for row in _rows("countries.csv")}


def _rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
