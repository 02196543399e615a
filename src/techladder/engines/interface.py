"""What an engine offers the rest of the package."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from techladder.errors import Problems
from techladder.study.model import Case
from techladder.study.schema import Section

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Engine:
    """`sections` are the blocks that it adds to study.yaml.

    `prepare` reads one scenario and reports every problem; it returns None if there was any. `simulate`
    takes what `prepare` returned and gives results without a scenario dimension, and notices for the user.
    """

    name: str
    sections: Mapping[str, type[Section]]
    prepare: Callable[[Case, Problems], Any]
    simulate: Callable[[Any], tuple["xr.Dataset", list[str]]]
