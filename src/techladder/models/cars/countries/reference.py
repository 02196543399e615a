"""What the Outlook does not say of a country: prices, distances and the like, each as it stood in a given year."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from techladder.arrays import Floats, Indices
from techladder.study.model import BUILT_IN

FOLDER = BUILT_IN / "cars/countries"
Sizes = list[tuple[str, float]]  # countries with their sales


class Value(NamedTuple):
    number: float
    unit: str
    source: str


class Vehicle(NamedTuple):
    name: str
    powertrain: str
    segment: str
    family: str
    fuel: str
    iamc: str


@cache
def vehicles(mode: str) -> list[Vehicle]:
    rows = pd.read_csv(FOLDER / "technologies.csv", keep_default_na=False)
    return [Vehicle(*row[1:]) for row in rows[rows.study == mode].to_numpy()]


@cache
def table() -> pd.DataFrame:
    """A row without a country is for all others, and one without a year for any year."""
    rows = pd.read_csv(FOLDER / "reference.csv", keep_default_na=False, dtype={"unit": str, "year": str})
    return rows.assign(year=rows.year.replace("", "0").astype(int))


@cache
def _of_class(mode: str) -> dict[tuple[str, str, str], Value]:
    """By country, what a row applies to, and parameter. A class's own rows come after those of all classes."""
    rows = pd.read_csv(FOLDER / "classes.csv", keep_default_na=False, dtype={"unit": str})
    rows = rows[rows.study.isin(["", mode])].sort_values("study", kind="stable")
    return {(r.country, r.applies_to, r.parameter): Value(r.value, r.unit, r.source) for r in rows.itertuples()}


class Reference:
    """No value that is dated after `year` is seen. Other classes take cars' values for what they have none of."""

    def __init__(self, year: int, mode: str = "cars") -> None:
        self.year, self.mode, own = year, mode, {} if mode == "cars" else _of_class(mode)
        rows = table()[table().year <= year].sort_values("year", kind="stable")
        if own:
            rows = rows[(rows.technology == "") & ~rows.parameter.isin([name for _, _, name in own])]
        shared = {(r.country, r.technology, r.parameter): Value(r.value, r.unit, r.source) for r in rows.itertuples()}
        self._values = shared | own

    def general(self) -> dict[tuple[str, str], Value]:
        """By technology and parameter."""
        found = {}
        for name in {key[2] for key in self._values}:
            if ("", "", name) in self._values:
                found["", name] = self._values["", "", name]
            for vehicle in vehicles(self.mode):
                if any(("", label, name) in self._values for label in _labels(vehicle) if label):
                    found[vehicle.name, name] = self.of(name, vehicle)
        return found

    def of(self, parameter: str, vehicle: Vehicle | None = None, country: str = "") -> Value:
        keys = ((place, label, parameter) for place in (country, "") for label in _labels(vehicle))
        return next(self._values[key] for key in keys if key in self._values)

    def mean(self, parameter: str, vehicle: Vehicle | None, sizes: Sizes) -> Value:
        """Over countries by their size."""
        values = [self.of(parameter, vehicle, country) for country, _ in sizes]
        number = np.average([value.number for value in values], weights=[size for _, size in sizes])
        return Value(float(number), values[0].unit, "; ".join(sorted({value.source for value in values})))

    def path(self, parameter: str, sizes: Sizes, years: Indices) -> Floats | None:
        """An observed amount in each of `years`, if the region is one country that has it. None later is seen."""
        rows = table()[
            (table().parameter == parameter) & (table().country == sizes[0][0]) & (table().year <= years[-1])
        ]
        return None if sizes[1:] or rows.empty else np.interp(years, rows.year, rows.value)


def _labels(vehicle: Vehicle | None) -> list[str]:
    """What a row may call it, from the narrowest."""
    return [*filter(None, vehicle[:3] if vehicle else ()), ""]
