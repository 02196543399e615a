"""The labels of what an engine gives for each ensemble member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from techladder.arrays import Floats


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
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

    @classmethod
    def by_region(
        cls, own: Mapping[str, Variable], coordinates: Mapping[str, Any], headline: Sequence[str]
    ) -> "Outcomes":
        """Each of `own`, which leave out the year and region, for the regions and for the world."""
        variables = {name: v._replace(dimensions=("year", *v.dimensions, "region")) for name, v in own.items()}
        variables |= {f"world_{name}": v._replace(dimensions=("year", *v.dimensions)) for name, v in own.items()}
        return cls(variables, coordinates, tuple(f"world_{name}" for name in headline))


class Batch(NamedTuple):
    """Arrays with the member first, and why each failed member did; its values mean nothing."""

    arrays: dict[str, Floats]
    failures: dict[int, str]
