"""What an engine offers the rest of the package."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from techladder.arrays import Floats
from techladder.errors import Problems
from techladder.formats.outcomes import Batch, Outcomes
from techladder.study.adjustments import in_order
from techladder.study.model import Case
from techladder.study.policies import Kind
from techladder.study.schema import Section
from techladder.study.uncertainty import Lever, Request

if TYPE_CHECKING:
    import xarray as xr

Prepared = Any  # one scenario, in whatever form its engine wants it
Settings = Sequence[tuple[Lever, Floats | float]]  # each lever with a number, or with one for each member


@dataclass(frozen=True)
class Engine:
    """With these, an engine gets every command: runs, ensembles, sensitivity and thresholds."""

    name: str
    subject: str  # engines with the same one run the same studies
    # The blocks that it adds to study.yaml.
    sections: Mapping[str, type[Section]]
    policy_kinds: Mapping[str, Kind]
    # Reads one scenario and reports every problem; None if there was any.
    prepare: Callable[[Case, Problems], Prepared]
    # Results without a scenario dimension, and notices for the user. Raises `InfeasibleError`.
    simulate: Callable[[Prepared], tuple["xr.Dataset", list[str]]]
    # The inputs that a dotted key names, with their valid ranges.
    input_families: tuple[str, ...]  # what such a key may start with
    find_levers: Callable[[Prepared, Request, Problems], list[Lever]]
    # The numbers of each lever, held to the bounds that depend on other levers.
    limit: Callable[[Prepared, Settings], list[Floats]]
    vary: Callable[[Prepared, Settings], Prepared]
    # What an ensemble keeps: its labels, the arrays that it needs of one result, and what it makes of them.
    describe: Callable[[Prepared], Outcomes]
    extract: Callable[["xr.Dataset"], dict[str, Floats]]
    summarise: Callable[[Prepared, Mapping[str, Floats]], dict[str, Floats]]
    # Optional: the arrays of `extract` for many members at once, faster than one by one.
    simulate_members: Callable[[Prepared, int], Batch] | None = None
    # Optional: one scenario's results by engine, side by side. It is called when the study's own engine is another.
    compare: Callable[[Prepared, dict[str, "xr.Dataset"]], "xr.Dataset"] | None = None


@dataclass(frozen=True)
class Ready:
    """One scenario for one engine. Its adjustments stay apart, so that they can go on top of what is drawn."""

    engine: Engine
    unchanged: Prepared
    adjustments: Settings
    draws: Settings

    def varied(self, settings: Settings = ()) -> Prepared:
        everything = in_order([*self.adjustments, *self.draws, *settings])
        return self.engine.vary(self.unchanged, everything) if everything else self.unchanged
