"""The shipped tables of factors, and their means over the countries of a region."""

import csv
from collections.abc import Sequence
from functools import cache

import numpy as np

from techladder.arrays import Floats
from techladder.study.labels import fold
from techladder.study.model import BUILT_IN
from techladder.study.tables.records import Record, unique

FOLDER = BUILT_IN / "impacts"
Countries = tuple[str, ...]  # ISO3 codes; none stands for the whole world
_TRACE = 1e-6  # keeps a weight above zero, so that a region without a fuel still has a factor for it


@cache
def rows(table: str) -> list[dict[str, str]]:
    with (FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def constant(name: str) -> float:
    return next(float(row["value"]) for row in rows("constants") if row["constant"] == name)


@cache
def _places() -> dict[str, int]:
    return {row["country"]: index for index, row in enumerate(rows("countries"))}


@cache
def column(table: str, name: str, fuel: str | None = None) -> Floats:
    """By country."""
    values = {row["country"]: float(row[name]) for row in rows(table) if row.get("fuel") == fuel}
    return np.array([values[code] for code in _places()])


def countries_of(regions: list[Record]) -> list[Countries]:
    """The known countries in each row's column `countries`, or else the one that the region is named after."""
    named = {fold(row["name"]): row["country"] for row in rows("countries")}
    found = []
    for record in unique(regions, "region"):
        codes = record.text("countries").replace(";", " ").upper().split()
        codes = codes or [named.get(fold(record.text("region")), "")]
        found.append(tuple(code for code in codes if code in _places()))
    return found


def membership(regions: Sequence[Countries]) -> Floats:
    """1 or 0, as (region, country)."""
    members = np.zeros((len(regions), len(_places())))
    for region, codes in enumerate(regions):
        members[region, [_places()[code] for code in codes] or slice(None)] = 1.0
    return members


def regional_mean(values: Floats, weights: Floats, members: Floats) -> Floats:
    """Equation J1. Where `weights` are all zero, countries count by their whole generation."""
    weights = members * (weights + _TRACE * (column("countries", "twh") + _TRACE))
    return np.asarray((weights * values).sum(axis=1) / weights.sum(axis=1))
