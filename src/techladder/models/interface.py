"""What a model offers the rest of the package."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from techladder.arrays import Floats
from techladder.errors import Place, Problems
from techladder.models.variables import Batch, Outcomes
from techladder.study.inputs import Inputs
from techladder.study.levers import LeverValues
from techladder.study.model import Case, Study
from techladder.study.policies import Kind
from techladder.study.reader import Readings
from techladder.study.schema import Section
from techladder.study.tables.table import Cell

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from techladder.present.trust import Trust

Prepared = Any  # one scenario, in whatever form its engine wants it


class Lazy:
    """A module that is imported on first use, so that a command pays only for the libraries that it needs."""

    def __init__(self, package: str, module: str) -> None:
        self._name = f"{package}.{module}"

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._name), name)


@dataclass(frozen=True)
class Engine:
    """With these, an engine gets every command: runs, reports, exports, ensembles, sensitivity and thresholds."""

    name: str
    sections: Mapping[str, type[Section]]  # the blocks that it adds to study.yaml
    # Reads one scenario and reports every problem; None if there was any.
    prepare: Callable[[Case, Readings, Problems], Prepared]
    # Results without a scenario dimension, and notices for the user. Raises `InfeasibleError`.
    simulate: Callable[[Prepared], tuple["xr.Dataset", list[str]]]
    # What an ensemble keeps: its labels, the arrays that it needs of one result, and what it makes of them.
    describe: Callable[[Prepared], Outcomes]
    extract: Callable[["xr.Dataset"], dict[str, Floats]]
    summarise: Callable[[Prepared, Mapping[str, Floats]], dict[str, Floats]]
    # A module with HEADINGS, charts, summary, files, iamc_bytes and ENSEMBLE; optionally findings, tables and HINDCAST.
    report: Any
    # What levers can vary, and the scenario with that varied.
    inputs: Callable[[Prepared], Inputs] = lambda prepared: prepared.inputs
    with_inputs: Callable[[Prepared, Inputs], Prepared] = lambda prepared, inputs: replace(prepared, inputs=inputs)
    # The rest is optional. The arrays of `extract` for many members at once, faster than one by one:
    simulate_members: Callable[[Prepared, int], Batch] | None = None
    # The same with what `Outcomes.accounts` needs, which takes longer:
    simulate_accounts: Callable[[Prepared, int], Batch] | None = None
    # The draws of each lever, held to bounds that depend on other levers:
    limit_draws: Callable[[Prepared, Inputs, LeverValues], list[Floats]] | None = None
    # One scenario's results by engine, side by side. It is called when the study's own engine is another:
    compare: Callable[[Prepared, dict[str, "xr.Dataset"]], "xr.Dataset"] | None = None
    # The rows of the table `calibration`, and how well they fit:
    calibrate: Callable[[Prepared, Place], tuple[list[list[Cell]], "pd.DataFrame"]] | None = None
    # Whether that table was fitted for an earlier form of the engine, and so has to be made again:
    calibration_is_outdated: Callable[[Case], bool] = lambda case: False
    # What has changed for a scenario since a revision of the models, if anything:
    changed_since: Callable[[Case, int], str | None] = lambda case, revision: None
    # The overrides that `--prove` and its time limit stand for:
    proving: Callable[[float | None], dict[str, Any]] | None = None
    # The scenario without whatever else links its regions, to tell what a policy does abroad by learning:
    linked_by_learning_alone: Callable[[Prepared], Prepared] | None = None
    # How far each region's forecast can be trusted:
    trust: Callable[[Study], Mapping[str, "Trust"]] = lambda study: {}
    is_compiling: Callable[[], bool] = lambda: False  # in the background, while slower code runs
    explorer: Any = None  # a module with LOOK
    exchange: Any = None  # a module with EXCHANGE, for `couple`
    coupled_tables: tuple[str, ...] = ()  # those that change nothing unless it is coupled


@dataclass(frozen=True)
class Model:
    """A kind of study, and the engines that run it."""

    name: str
    engines: tuple[Engine, ...]
    policy_kinds: Mapping[str, Kind]
    takes_steps: bool = False  # whether `steps_per_year` can act
    covers_all_emissions: bool = False  # of a region, and not one sector's


@dataclass(frozen=True)
class Ready:
    """One scenario for one engine. Its own levers stay apart, so that they can go on top of what is drawn."""

    engine: Engine
    unchanged: Prepared
    inputs: Inputs
    levers: LeverValues

    def varied(self, more: LeverValues = ()) -> Prepared:
        levers = [*self.levers, *more]
        return self.engine.with_inputs(self.unchanged, self.inputs.vary(levers)) if levers else self.unchanged

    def notices(self) -> list[str]:
        return [
            f"together, the changes to {key} take it out of its range, so it is held at the end of that."
            for key in self.inputs.vary(self.levers).held
        ]
