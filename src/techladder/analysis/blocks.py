"""A block of members boiled down to quantiles and chances, and the saving of finished blocks.

Quantiles are exact within a block. An ensemble's are the mean of its blocks', so that memory does not grow with
its size. A block is a balanced stretch of the Sobol sequence, which keeps the error of that small.
"""

import io
import shutil
import zipfile
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import numpy as np

from techladder.analysis.members import Runner, on_threads
from techladder.arrays import Floats
from techladder.files.atomic import write_files
from techladder.preparing import prepare
from techladder.study.levers import Lever, side_by_side
from techladder.study.model import Study

BLOCK = 1024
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
) -> Block:
    runner, levers = Runner.of(study, scenario, engine), prepare(study).uncertainty.levers[scenario]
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
    """Each lever comes with the column of `draws` that sets it. Outcomes to `keep` come as `each_<name>` too.

    `held` is working memory that a caller may pass again for the next block, since fresh pages are slow.
    """
    outcomes, count = runner.outcomes, len(draws)
    drawn = side_by_side([(lever, draws[:, index]) for index, lever in levers])
    shapes = {name: [len(outcomes.coordinates[d]) for d in v.dimensions] for name, v in outcomes.variables.items()}
    kinds = {name: np.bool_ if variable.is_chance else np.float32 for name, variable in outcomes.variables.items()}
    held = {} if held is None else held
    for name, shape in shapes.items():
        if name not in held or held[name].shape[1] < count:
            held[name] = np.empty((int(np.prod(shape)), count), kinds[name])
    held = {name: held[name][:, :count] for name in shapes}
    years = np.isin(outcomes.coordinates["year"], headline_years(outcomes.coordinates["year"]))
    block: Block = {f"member_{name}": np.empty((count, years.sum(), *shapes[name][1:])) for name in outcomes.headline}

    def run(chunk: slice) -> tuple[int, dict[int, str]]:
        arrays, failures = runner.run(drawn, chunk)
        for name, array in arrays.items():
            held[name][:, chunk] = array.reshape(len(array), -1).T
        for name in outcomes.headline:
            block[f"member_{name}"][chunk] = arrays[name][:, years]
        return chunk.stop - chunk.start, failures

    failures: dict[int, str] = {}
    for members, some in on_threads(run, runner.chunks(count), threads):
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


class Store:
    """Finished blocks on disk, in a folder named after everything that they depend on."""

    PREFIX = ".blocks-"

    def __init__(self, folder: Path | None, fingerprint: str) -> None:
        self.folder = None if folder is None else folder / f"{self.PREFIX}{fingerprint[:16]}"

    def has(self, name: str) -> bool:
        try:
            with zipfile.ZipFile(self._path(name)) as file:
                return file.testzip() is None
        except (OSError, zipfile.BadZipFile):  # absent or damaged: it is run again
            return False

    def get(self, name: str) -> Block:
        with np.load(self._path(name), allow_pickle=False) as file:
            return dict(file)

    def put(self, name: str, block: Block) -> None:
        if self.folder is not None:
            content = io.BytesIO()
            np.savez(content, **block)
            write_files(self.folder, {self._path(name).name: content.getvalue()})

    def clear(self) -> None:
        """Blocks of a run that was given up go too, since the result has taken its place."""
        for folder in self.folder.parent.glob(f"{self.PREFIX}*") if self.folder else ():
            shutil.rmtree(folder, ignore_errors=True)

    def _path(self, name: str) -> Path:
        if self.folder is None:
            raise FileNotFoundError(name)
        return self.folder / f"{name}.npz"
