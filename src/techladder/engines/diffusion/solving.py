"""Runs the kernel over the members of a market, on threads."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba.core import event

from techladder.arrays import Floats
from techladder.engines.diffusion.kernel import layout
from techladder.engines.diffusion.kernel.layout import Blocks, Results
from techladder.engines.diffusion.kernel.loop import run_blocks
from techladder.engines.diffusion.lanes import Tiling, aligned_zeros
from techladder.engines.diffusion.packing import Packer, make_rules
from techladder.engines.diffusion.problem import Market

log = logging.getLogger("techladder")


@dataclass(frozen=True)
class Solution:
    """The kernel's results, in its units, read out as (member, year, [plant,] region)."""

    tiling: Tiling
    results: Results

    def plants(self, name: str) -> Floats:
        return self.tiling.take(self.results.plants[name])

    def grid(self, name: str) -> Floats:
        return self.tiling.take(self.results.grids[name])

    def fuel_prices(self) -> Floats:
        return self.tiling.take(self.results.fuel_prices["value"])

    def experience(self) -> Floats:
        return self.tiling.by_member(np.moveaxis(self.results.experience, 2, 1))


def solve(market: Market, members: int = 1, threads: int = 1) -> Solution:
    """Simulate `members` of a market whose arrays may vary by member."""
    system = market.system
    tiling = Tiling(members, len(system.catalogue.regions))
    blocks, rules = Packer(market, tiling).pack(), make_rules(market)
    shape, plants = (tiling.blocks, len(system.years), tiling.tiles), blocks.plants.shape[2]
    results = Results(
        plants=aligned_zeros((*shape, plants), layout.PLANT_RESULT),
        grids=aligned_zeros(shape, layout.GRID_RESULT),
        fuel_prices=aligned_zeros((*shape, len(system.catalogue.resources)), layout.ROW),
        experience=np.zeros((*shape[:2], tiling.per_block, plants)),
    )

    def run(b: int) -> None:
        run_blocks(Blocks(*_block(blocks, b)), rules, Results(*_block(results, b)))

    with _announcing_compilation():
        if threads == 1:
            run_blocks(blocks, rules, results)
        else:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(run, range(tiling.blocks)))
    return Solution(tiling, results)


def _block(arrays: tuple[Any, ...], b: int) -> list[Any]:
    return [array[b : b + 1] if len(array) > 1 else array for array in arrays]


class _Announcer(event.Listener):
    def on_start(self, happening: Any) -> None:
        if happening.data["dispatcher"] is run_blocks:
            log.info("Compiling the diffusion engine. This happens once and takes about half a minute.")

    def on_end(self, happening: Any) -> None:
        """Nothing to say: the result follows."""


@contextmanager
def _announcing_compilation() -> Iterator[None]:
    with event.install_listener("numba:compile", _Announcer()):
        yield
