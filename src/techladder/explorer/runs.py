"""Runs what the page designs, and keeps the latest results."""

import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from threading import Lock
from typing import Any, Generic, NamedTuple, TypeVar

import xarray as xr

from techladder import progress
from techladder.analysis import blocks
from techladder.analysis.members import Runner, thread_count
from techladder.analysis.memory import require_room
from techladder.errors import Place, Problems, input_error, listing
from techladder.explorer import designs
from techladder.explorer.state import Design
from techladder.explorer.wording import for_the_page
from techladder.models.interface import Engine, Ready
from techladder.models.variables import Batch
from techladder.preparing import engine_of, prepare
from techladder.present.controls import Entry, Look, Scope
from techladder.present.goals import Pursued
from techladder.present.totals import choose
from techladder.progress import Progress
from techladder.registry import engines
from techladder.study.levers import LeverValues
from techladder.study.model import Study, resolve
from techladder.study.reader import Readings
from techladder.study.schema import LeverEntry, Policy

MEMBERS = 256
YOURS = "yours"
_KEPT = 8  # results of slow work
Found = TypeVar("Found")


class Run(NamedTuple):
    data: xr.Dataset
    notices: list[str]
    goals: list[Pursued]


class Slow(Generic[Found]):
    """Work that takes seconds: one piece at a time, with the last few results kept."""

    def __init__(self, work: Callable[[Design, Progress], Found]) -> None:
        self._work, self._lock = work, Lock()
        self.done: OrderedDict[Design, Found] = OrderedDict()

    def recall(self, design: Design) -> Found | None:
        """What is in use is kept longest."""
        with suppress(KeyError):
            self.done.move_to_end(design)
        return self.done.get(design)

    def compute(self, design: Design, say: Progress) -> Found:
        with self._lock:
            if design not in self.done:
                say(0, 1)  # stops here if nobody waits for it any more
                self.done[design] = self._work(design, say)
            self.done.move_to_end(design)
            if len(self.done) > _KEPT:
                self.done.popitem(last=False)
            return self.done[design]


class _Yielding(Runner):
    """Runs small chunks, and asks before each whether to go on, so that it soon gives way to the next move."""

    def __init__(self, ready: Ready, ask: Callable[[], None]) -> None:
        super().__init__(ready, largest_chunk=16)
        self._ask = ask

    def run(self, drawn: LeverValues, chunk: slice) -> Batch:
        self._ask()
        return super().run(drawn, chunk)


class Runs:
    def __init__(self, study: Study) -> None:
        self.study, self.engine = study, engine_of(study)
        if self.engine.explorer is None:
            explored = [name for name, engine in engines().items() if engine.explorer is not None]
            raise input_error(
                study.name,
                f"the {self.engine.name} engine takes seconds a run, which is too slow to explore. "
                f"Use `techladder run`, or a study for one of these: {listing(explored)}.",
            )
        self.years = range(study.settings.start_year, study.settings.end_year + 1)
        labels = Runner.of(study, study.scenarios[0]).outcomes.coordinates
        self.regions: list[str] = list(labels["region"])
        self._names = [*study.scenarios, *self.regions, *map(str, labels.get("technology", []))]
        self.has_bands = bool(prepare(study).uncertainty.inputs)
        self.look: Look = self.engine.explorer.LOOK
        self.trust = self.engine.trust(study)
        self.has_plan = self.look.planner is not None
        self.bands, self.plans = Slow(self._bands), Slow(self._plan)
        self._readings = Readings()
        self._prepared: dict[str, tuple[Any, Ready]] = {}  # by engine, with what it was read for
        self.controls = lru_cache(maxsize=256)(self._controls)
        self.run = lru_cache(maxsize=8)(self._run)

    def scope(self, region: str) -> Scope:
        if region and region not in self.regions:
            raise input_error("region", f'The study has no region "{region}".')
        return Scope(self.years, self.regions, region)

    def entries(self, design: Design) -> list[tuple[Entry, Place]]:
        latest = self.scope("").near
        if not self.years[1] <= design.start <= latest:
            raise input_error("start", f"Changes start in a year from {self.years[1]} to {latest}.")
        return designs.entries(design, partial(self.controls, design.scenario))

    def scenario(self, name: str) -> str:
        return choose("scenario", name, self.study.scenarios)

    def _controls(self, scenario: str, region: str) -> designs.Controls:
        prepared = prepare(self.study).scenarios[self.scenario(scenario)].varied()
        return designs.offered(self.engine, prepared, self.scope(region))

    def _ready(self, design: Design, engine: Engine) -> Ready:
        """What `run` would make of the scenario's file, without reading the tables again."""
        name, entries, problems = self.scenario(design.scenario), self.entries(design), Problems()
        policies = [(Policy.model_validate(entry), place) for entry, place in entries if "kind" in entry]
        base = self._with_policies(engine, name, policies)
        own = [(LeverEntry.model_validate(entry), place) for entry, place in entries if "kind" not in entry]
        levers = base.inputs.read_entries(own, self.study.settings.money, problems)
        problems.raise_if_any()
        return replace(base, levers=[*base.levers, *levers])

    def _with_policies(self, engine: Engine, scenario: str, policies: list[tuple[Policy, Place]]) -> Ready:
        """Only a change of policies needs the scenario to be read again, so the last reading is kept."""
        if self._prepared.get(engine.name, (None,))[0] != (scenario, policies):
            case, problems = resolve(self.study, scenario, Problems()), Problems()
            case = replace(case, scenario=YOURS, own_policies=[*case.own_policies, *policies])
            prepared = engine.prepare(case, self._readings, problems)
            problems.raise_if_any()
            levers = prepare(self.study).scenarios[scenario].levers
            ready = Ready(engine, prepared, engine.inputs(prepared), levers)
            self._prepared[engine.name] = (scenario, policies), ready
            return ready
        return self._prepared[engine.name][1]

    def _run(self, design: Design, engine: str | None = None) -> Run:
        ready = self._ready(design, engine_of(self.study, engine))
        prepared = ready.varied()
        data, notices = ready.engine.simulate(prepared)
        for _, place in self.entries(design):  # such a place is a control's key, which is for the page alone
            notices = [notice.replace(f" ({place})", "") for notice in notices]
        goals = list(self.look.goals(prepared, data)) if ready.engine is self.engine else []
        return Run(data, [*ready.notices(), *notices], goals)

    def in_words(self, message: str) -> str:
        """An engine's message as the page says it."""
        return for_the_page(message.removeprefix(f"{YOURS}: "), self.look, self._names)

    def _plan(self, design: Design, say: Progress) -> Run:
        with progress.watched(say):
            return self._run(design, self.look.planner)

    @cached_property
    def _draws(self) -> Any:
        """The same for every design, as in `techladder ensemble -n 256`."""
        from techladder.analysis import sampling  # SciPy's statistics would hold up the first page

        return sampling.draw(self.study, MEMBERS, 0)

    def _bands(self, design: Design, say: Progress) -> blocks.Block:
        levers, counts = prepare(self.study).uncertainty.levers[self.scenario(design.scenario)], []

        def done(members: int) -> None:
            counts.append(members)
            say(sum(counts), MEMBERS)

        while self.engine.is_compiling():  # or they would hold up every move until it is done
            done(0)
            time.sleep(0.2)
        runner = _Yielding(self._ready(design, self.engine), lambda: done(0))
        keep = [prefix + name for name in self.look.banded for prefix in ("", "world_")]
        advice = "The ranges of so large a study need `techladder ensemble`."
        require_room(_KEPT * MEMBERS * sum(map(runner.outcomes.cells, keep)), self.study.name, advice)
        return blocks.run_members(runner, levers, self._draws, thread_count(None), done, keep)
