"""Many futures of one study, with the same draws in every scenario."""

import hashlib
import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from techladder import api
from techladder.analysis import cluster
from techladder.analysis.blocks import QUANTILES, Block, headline_years, run_block, run_members
from techladder.analysis.coupling.as_engine import joint_ready
from techladder.analysis.coupling.futures import joint_draws, joint_inputs, joint_levers
from techladder.analysis.coupling.studies import Coupled, refuse_for_coupled, study_or_coupled
from techladder.analysis.members import Runner, thread_count
from techladder.analysis.memory import BLOCK, block_size, require_room
from techladder.analysis.sampling import check_counts, draw, uncertainty_of
from techladder.analysis.store import Store
from techladder.arrays import Floats
from techladder.errors import InfeasibleError, listing
from techladder.files.paths import user_path
from techladder.models.variables import Outcomes
from techladder.preparing import choose_scenarios, engine_of
from techladder.progress import Progress
from techladder.result import Ensemble, Result
from techladder.study.model import Study
from techladder.study.reading import Source
from techladder.study.reading.archive import archive
from techladder.study.uncertainty import Uncertain
from techladder.version import code_digest

log = logging.getLogger("techladder")
_ORDER = ("scenario", "quantile", "member", "year", "headline_year", "region", ...)


def ensemble(
    study: Source | Result | Coupled,
    members: int,
    *,
    seed: int = 0,
    scenarios: str | Iterable[str] | None = None,
    engine: str | None = None,
    accounts: bool = True,
    out: str | Path | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Ensemble:
    """Run `members` draws of the study's uncertain inputs, on `threads` or on the Dask cluster at `scheduler`.

    With `out`, the result is saved there, and so is each finished block on the way: the same call after an
    interruption goes on from them. `progress` is called with the runs done and their total.
    Without `accounts`, it leaves out who pays and some impacts, and runs faster.

    `study` may be the result of `couple`, or its folder. Then every member's sectors and power run until they agree.
    """
    check_counts(members, seed)
    study = study_or_coupled(study)
    if isinstance(study, Coupled):
        refuse_for_coupled({"--engine": engine, "--scheduler": scheduler})
        result = _of_coupled(study, members, seed, study.scenarios(scenarios), thread_count(threads), progress)
        if out is not None:
            result.save(out)
        return result
    names, chosen = choose_scenarios(study, scenarios), engine_of(study, engine).name
    outcomes = Runner.of(study, names[0], chosen, accounts).outcomes
    size = block_size(outcomes, members)
    kept = len(names) * _kept_numbers(outcomes, members) + members * len(uncertainty_of(study).inputs)
    require_room(kept, f"-n {members}", "Run fewer members, or fewer scenarios at once with --scenario.")
    draws = draw(study, members, seed)
    # No other run shares the folder, not even one with the same first members, so none loses what this one clears.
    asked = f"{code_digest()} {chosen} {accounts} {members} {names} {archive(study)}"
    identity = hashlib.sha256(asked.encode() + draws[:BLOCK].tobytes()).hexdigest()
    store = Store(None if out is None else user_path(out), identity)
    tasks = {
        f"{study.scenarios.index(name)}-{start}-{len(part)}": (name, part)
        for name in names
        for start in range(0, members, size)
        for part in [draws[start : start + size]]
    }
    totals = {name: _Total(outcomes, members) for name in names}
    advance = _counter(progress, members * len(names))
    for (name, _), block in zip(
        tasks.values(),
        _blocks(study, chosen, accounts, tasks, store, thread_count(threads), scheduler, advance),
        strict=True,
    ):
        totals[name].add(block)
    data = _dataset([(each.name, each) for each in uncertainty_of(study).inputs], outcomes, totals, draws)
    notices = [notice for name, total in totals.items() for notice in total.notices(name)]
    if size < min(members, BLOCK):
        notices.append(
            f"To fit this large study into memory, quantiles are means over blocks of {size} members, and so are "
            "approximate. Chances and the `member_` variables are exact."
        )
    result = Ensemble(api.stamped(data, study, chosen, notices, kind="ensemble", seed=seed), study)
    if out is not None:
        result.save(out)
        store.clear()
    return result


def _of_coupled(
    coupled: Coupled, members: int, seed: int, names: list[str], threads: int, progress: Progress | None
) -> Ensemble:
    runners = {name: Runner(joint_ready(coupled, coupled.ready(name), name), largest_chunk=1) for name in names}
    outcomes, inputs = runners[names[0]].outcomes, joint_inputs(coupled)
    held = members * (sum(map(outcomes.cells, outcomes.variables)) + len(inputs))
    require_room(held, f"-n {members}", "Run fewer members.")
    draws, advance = joint_draws(coupled, members, seed), _counter(progress, members * len(names))
    totals, notices = {name: _Total(outcomes, members) for name in names}, coupled.notices()
    for name, total in totals.items():
        total.add(run_members(runners[name], joint_levers(coupled, name), draws, threads, advance))
        notices += coupled.stand_ins(name) + total.notices(name)
    notices.append(
        f"This ensemble couples {', '.join(study.name for study in coupled.studies)}, and draws the uncertain inputs "
        f"of each. The report lists only those of {coupled.sectors[0].name}; result.nc has all."
    )
    data = coupled.stamped(_dataset(inputs, outcomes, totals, draws), notices, "coupled_ensemble", seed)
    return Ensemble(data, coupled.sectors[0])


def _kept_numbers(outcomes: Outcomes, members: int) -> int:
    """How many numbers the result holds for one scenario."""
    years = outcomes.coordinates["year"]
    summed_up = sum(
        outcomes.cells(name) * (1 if variable.is_chance else len(QUANTILES))
        for name, variable in outcomes.variables.items()
    )
    in_a_year = sum(outcomes.cells(name) for name in outcomes.headline) // len(years)
    return summed_up + members * len(headline_years(years)) * in_a_year


def _counter(progress: Progress | None, total: int) -> Callable[[int], None]:
    done = 0

    def advance(members: int) -> None:
        nonlocal done
        done += members
        if progress is not None:
            progress(done, total)

    return advance


def _blocks(
    study: Study,
    engine: str,
    accounts: bool,
    tasks: dict[str, tuple[str, Floats]],
    store: Store,
    threads: int,
    scheduler: str | None,
    advance: Callable[[int], None],
) -> Iterator[Block]:
    """Every task's block in order, wherever it comes from, so that sums over them never differ."""
    missing = {key: task for key, task in tasks.items() if not store.has(key)}
    if len(missing) < len(tasks):
        log.info(f"Going on from {len(tasks) - len(missing)} of {len(tasks)} blocks that an earlier run saved.")
    with ExitStack() as stack:
        if scheduler is None:
            held: Block = {}
            fresh = (
                run_block(study, name, engine, part, threads, advance, held, accounts)
                for name, part in missing.values()
            )
        else:
            client = stack.enter_context(cluster.connect(scheduler))
            calls = [
                partial(run_block, scenario=name, engine=engine, draws=part, accounts=accounts)
                for name, part in missing.values()
            ]
            fresh = (
                block
                for block in cluster.run_on(
                    client, archive(study), calls, "Finished blocks are kept: run again to go on."
                )
            )
        for key, (name, part) in tasks.items():
            block = next(fresh) if key in missing else store.get(key)
            if block is None:  # it was deleted after this run began
                block = run_block(study, name, engine, part, threads, accounts=accounts)
            if key in missing and len(tasks) > 1:
                store.put(key, block)
            if key not in missing or scheduler is not None:
                advance(len(part))
            yield block


class _Total:
    """One scenario's blocks, added up as they come."""

    def __init__(self, outcomes: Outcomes, members: int) -> None:
        self.outcomes, self.members = outcomes, members
        self.sums: dict[str, Any] = dict.fromkeys(outcomes.variables, 0.0)
        self.kept: dict[str, list[Floats]] = {f"member_{name}": [] for name in outcomes.headline}
        self.failures: dict[int, str] = {}
        self.seen = 0

    def add(self, block: Block) -> None:
        count = len(block[next(iter(self.kept))])
        for name in self.sums:
            self.sums[name] = self.sums[name] + block[name] * (count - len(block["failed"]))
        for name, parts in self.kept.items():
            parts.append(block[name])
        self.failures |= dict(zip((block["failed"] + self.seen).tolist(), block["reasons"].tolist(), strict=True))
        self.seen += count

    def arrays(self, scenario: str) -> dict[str, Any]:
        good = self.members - len(self.failures)
        if good == 0:
            raise InfeasibleError(f'Every member of "{scenario}" failed. In the first, {self.failures[0]}.')
        return {
            **{name: total / good for name, total in self.sums.items()},
            **{name: np.concatenate(parts) for name, parts in self.kept.items()},
            "failed": np.isin(np.arange(self.members), list(self.failures)).astype(np.int8),
        }

    def notices(self, scenario: str) -> list[str]:
        if not self.failures:
            return []
        reasons = [f"{reason} ({count})" for reason, count in Counter(self.failures.values()).most_common()]
        return [
            f"{scenario}: {len(self.failures):,} of {self.members:,} members failed, so quantiles and chances are "
            f"those of the rest. Members {listing([str(m) for m in sorted(self.failures)], most=6)}: "
            f"{listing(reasons, 3)}."
        ]


def _dataset(
    inputs: list[tuple[str, Uncertain]], outcomes: Outcomes, totals: dict[str, _Total], draws: Floats
) -> xr.Dataset:
    found = [total.arrays(name) for name, total in totals.items()]
    layout: dict[str, tuple[tuple[str, ...], str, str]] = {
        "failed": (("member",), "1", "1 for a member that failed; its headline outcomes are NaN")
    }
    for name, (dimensions, units, meaning, is_chance) in outcomes.variables.items():
        layout[name] = (dimensions if is_chance else ("quantile", *dimensions), units, meaning)
        if name in outcomes.headline:
            layout[f"member_{name}"] = (("member", "headline_year", *dimensions[1:]), units, meaning)
    variables: dict[str, Any] = {
        name: (
            ("scenario", *dimensions),
            np.stack([each.pop(name) for each in found]),
            {"units": units, "long_name": meaning},
        )
        for name, (dimensions, units, meaning) in layout.items()
    }
    variables["inputs"] = (("member", "input"), draws, {"units": "see input_unit", "long_name": "Each member's draws"})
    coordinates = {
        **outcomes.coordinates,
        **{"scenario": list(totals), "quantile": list(QUANTILES), "member": np.arange(len(draws))},
        **{"input": [name for name, _ in inputs], "input_unit": ("input", [each.unit for _, each in inputs])},
        "headline_year": headline_years(outcomes.coordinates["year"]),
    }
    return xr.Dataset(variables, coordinates).transpose(*_ORDER, missing_dims="ignore")
