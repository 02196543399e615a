"""A block of members boiled down to quantiles and chances.

Quantiles are exact within a block. An ensemble's are the mean of its blocks', so that memory does not grow with
its size. A block is a balanced stretch of the Sobol sequence, which keeps the error of that small.
"""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from techladder.analysis.members import Runner, on_threads
from techladder.arrays import Floats
from techladder.preparing import prepare
from techladder.study.levers import Lever, side_by_side
from techladder.study.model import Study

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
Block = dict[str, Any]  # arrays: each outcome's quantiles or mean, `member_<name>` for headlines, and failures
_SORTED_AT_ONCE = 2048  # cells


def headline_years(years: list[int]) -> list[int]:
    return [year for year in years[1:] if year % 10 == 0 or year == years[-1]]


def run_block(
    study: Study,
    scenario: str,
    engine: str,
    draws: Floats,
    threads: int = 1,
    done: Callable[[int], None] | None = None,
    held: Block | None = None,
    accounts: bool = True,
) -> Block:
    runner, levers = Runner.of(study, scenario, engine, accounts), prepare(study).uncertainty.levers[scenario]
    return run_members(runner, levers, draws, threads, done, held=held)


def run_members(
    runner: Runner,
    levers: list[tuple[int, Lever]],
    draws: Floats,
    threads: int,
    done: Callable[[int], None] | None,
    keep: Collection[str] = (),
    held: Block | None = None,
) -> Block:
    """Each lever comes with the column of `draws` that sets it. With `keep`, only those outcomes are summed up, and
    each comes for every member too, as `each_<name>`.

    `held` is working memory that a caller may pass again for the next block, since fresh pages are slow.
    """
    outcomes, count = runner.outcomes, len(draws)
    drawn = side_by_side([(lever, draws[:, index]) for index, lever in levers])
    shapes = {name: outcomes.shape(name) for name in keep or outcomes.variables}
    kinds = {name: np.bool_ if variable.is_chance else np.float32 for name, variable in outcomes.variables.items()}
    held = {} if held is None else held
    for name, shape in shapes.items():
        if name not in held or held[name].shape[1] < count:
            held[name] = np.empty((int(np.prod(shape)), count), kinds[name])
    held = {name: held[name][:, :count] for name in shapes}
    years = np.isin(outcomes.coordinates["year"], headline_years(outcomes.coordinates["year"]))
    headline = [name for name in outcomes.headline if name in shapes]
    block: Block = {f"member_{name}": np.empty((count, years.sum(), *shapes[name][1:])) for name in headline}

    def run(chunk: slice) -> tuple[int, dict[int, str]]:
        arrays, failures = runner.run(drawn, chunk)
        for name in shapes:
            held[name][:, chunk] = arrays[name].reshape(len(arrays[name]), -1).T
        for name in headline:
            block[f"member_{name}"][chunk] = arrays[name][:, years]
        return chunk.stop - chunk.start, failures

    failures: dict[int, str] = {}
    for members, some in on_threads(run, runner.chunks(count), runner.most_threads(threads)):
        failures |= some
        if done is not None:
            done(members)
    block |= {f"each_{name}": held[name].T.reshape(count, *shapes[name]).copy() for name in keep}
    for array in block.values():
        array[list(failures)] = np.nan
    reduced = _reduce(held, ~np.isin(np.arange(count), list(failures)), threads)
    block |= {name: array.reshape(*array.shape[:-1], *shapes[name]) for name, array in reduced.items()}
    return block | {"failed": np.array(list(failures), int), "reasons": np.array(list(failures.values()), str)}


def _reduce(held: Block, good: Any, threads: int) -> Block:
    """From (cell, member) to (quantile, cell), or to (cell,) for a chance. All zero if no member is `good`."""
    found = {name: np.zeros(len(a) if a.dtype == bool else (len(QUANTILES), len(a))) for name, a in held.items()}
    count = int(good.sum())
    # Each of n sorted members stands for the middle of one nth of the distribution, as Sobol points do.
    rank = (np.array(QUANTILES) * count - 0.5).clip(0, count - 1)
    below, above, part = np.floor(rank).astype(int), np.ceil(rank).astype(int), rank % 1

    def reduce(piece: tuple[str, slice]) -> None:
        name, cells = piece
        values = held[name][cells] if good.all() else held[name][cells][:, good]
        if values.dtype == bool:
            found[name][cells] = values.sum(axis=1, dtype=np.int32) / count
        else:
            values.sort(axis=1)
            low = values[:, below].astype(float)
            found[name][:, cells] = (low + (values[:, above] - low) * part).T

    pieces = [
        (name, slice(s, s + _SORTED_AT_ONCE)) for name, a in held.items() for s in range(0, len(a), _SORTED_AT_ONCE)
    ]
    list(on_threads(reduce, pieces if count else [], threads))
    return found
