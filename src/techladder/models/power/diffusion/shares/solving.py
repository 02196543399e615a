"""Runs the kernel of shares over the members of a scenario."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.diffusion.kernel.records import BRIEF_RESULTS, ROW, Results
from techladder.models.power.diffusion.lanes import Memory, Tiling
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.shares import layout, loop, packing


@dataclass(frozen=True)
class Shares:
    """The kernel's results, in its units, read out as (member, year, [plant,] region)."""

    tiling: Tiling
    results: Results
    names: tuple[str, ...]  # of the results by plant

    def plants(self, name: str, dtype: type = float) -> Floats:
        return self.tiling.take(self._rows(name), dtype=dtype)

    def plant_totals(self, name: str) -> Floats:
        return self.tiling.take(self._rows(name).sum(axis=3))

    def _rows(self, name: str) -> Floats:
        return self.results.plants["value"][..., self.names.index(name), :]

    def grid(self, name: str) -> Floats:
        return self.tiling.take(self.results.grids[name])

    def fuel_prices(self) -> Floats:
        return self.tiling.take(self.results.fuel_prices["value"])

    def experience(self) -> Floats:
        return self.tiling.by_member(np.moveaxis(self.results.experience, 2, 1))


def solve_shares(setup: Setup, members: int, *, brief: bool, memory: Memory) -> Shares:
    system = setup.system
    tiling = Tiling(members, len(system.catalogue.regions))
    blocks, rules = packing.pack(setup, tiling, memory, brief)
    shape, plants = (tiling.blocks, len(system.years), tiling.tiles), blocks.plants.shape[2]
    names = BRIEF_RESULTS if brief else layout.PLANT_RESULTS
    results = Results(
        plants=memory.records((*shape, plants, len(names)), ROW),
        grids=memory.records(shape, layout.GRID_RESULT),
        fuel_prices=memory.records((*shape, 0 if brief else len(system.catalogue.resources)), ROW),
        experience=np.zeros((*shape[:2], tiling.per_block, plants)),
    )
    loop.run_blocks(blocks, rules, results)
    return Shares(tiling, results, names)
