"""The labels of what an engine gives for each ensemble member."""

from collections.abc import Mapping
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


class Batch(NamedTuple):
    """Arrays with the member first, and why each failed member did; its values mean nothing."""

    arrays: dict[str, Floats]
    failures: dict[int, str]
