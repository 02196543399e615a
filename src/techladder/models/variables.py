"""The variables of a result, and what an ensemble keeps of each member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from techladder.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr


class Variable(NamedTuple):
    dimensions: tuple[str, ...]  # as engines give them
    units: str
    meaning: str
    is_chance: bool = False  # true or false in a member, so an ensemble gives its mean and no quantiles


@dataclass(frozen=True)
class Outcomes:
    """Every variable has the year first. `world_<name>` is `<name>` for all regions together.

    `headline` names those that are small enough to keep for every member.
    """

    variables: Mapping[str, Variable]
    coordinates: Mapping[str, Any]
    headline: tuple[str, ...]
    short_names: Mapping[str, str] = field(default_factory=dict)  # that a user may write for a variable
    accounts: frozenset[str] = frozenset()  # those that a batch has only if it is asked to keep the accounts

    def without_accounts(self) -> "Outcomes":
        variables = {name: variable for name, variable in self.variables.items() if name not in self.accounts}
        headline = tuple(name for name in self.headline if name in variables)
        return replace(self, variables=variables, headline=headline, accounts=frozenset())

    def shape(self, name: str) -> list[int]:
        return [len(self.coordinates[dimension]) for dimension in self.variables[name].dimensions]

    def cells(self, name: str) -> int:
        return prod(self.shape(name))

    @classmethod
    def by_region(
        cls, own: Mapping[str, Variable], coordinates: Mapping[str, Any], headline: Sequence[str], **short_names: str
    ) -> "Outcomes":
        """Each of `own`, which leave out the year and region, for the regions and for the world."""
        variables = {name: v._replace(dimensions=("year", *v.dimensions, "region")) for name, v in own.items()}
        variables |= {f"world_{name}": v._replace(dimensions=("year", *v.dimensions)) for name, v in own.items()}
        return cls(variables, coordinates, tuple(f"world_{name}" for name in headline), short_names)


class Batch(NamedTuple):
    """Arrays with the member first, and why each failed member did; its values mean nothing."""

    arrays: dict[str, Floats]
    failures: dict[int, str]


def labelled(
    known: Mapping[str, Variable],
    arrays: Mapping[str, Floats],
    coordinates: Mapping[str, Any],
    first: Sequence[str] = (),
) -> "xr.Dataset":
    """Those of the `known` variables that `arrays` has. Only observations may have gaps.

    The dimensions `first` lead, in that order. Transposing the dataset instead would copy every variable again.
    """
    import xarray as xr

    broken = [
        name for name, array in arrays.items() if not name.startswith("observed") and not np.isfinite(array).all()
    ]
    if broken:
        raise FloatingPointError(f"The engine gave values that are not finite in {', '.join(broken)}.")
    variables = {}
    for name, spec in known.items():
        if name in arrays:
            order = [each for each in dict.fromkeys([*first, *spec.dimensions]) if each in spec.dimensions]
            values = np.transpose(arrays[name], [spec.dimensions.index(each) for each in order])
            variables[name] = (order, values, {"units": spec.units, "long_name": spec.meaning})
    return xr.Dataset(variables, coordinates)


CLIMATE_VARIABLES = {
    "world_emissions": Variable(("year",), "Mt CO2/yr", "All of the world's CO2 that went into the climate model"),
    "concentration": Variable(("quantile", "year"), "ppm", "CO2 in the air"),
    "warming": Variable(("quantile", "year"), "K", "Warming since 1850-1900"),
    "chance_within_target": Variable(("year",), "1", "Chance that CO2 is at most `climate_target`"),
    "climate_target": Variable((), "ppm", "The target for CO2"),
}
