"""Moves arrays of (member, ..., region) into the kernel's lanes and back."""

import threading
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats
from techladder.models.power.diffusion.kernel.records import LANES

_STRIDE = 16  # lanes in one pass of a vectorised loop


@dataclass(frozen=True)
class Tiling:
    """How `members` of `regions` each are spread over blocks and tiles."""

    members: int
    regions: int

    @cached_property
    def per_block(self) -> int:
        return min(max(LANES // self.regions, 1), self.members)

    @cached_property
    def blocks(self) -> int:
        return ceil(self.members / self.per_block)

    @property
    def tiles(self) -> int:
        return ceil(self.regions / LANES)

    @cached_property
    def spans(self) -> list[int]:
        """The regions in each tile."""
        return [min(LANES, self.regions - tile * LANES) for tile in range(self.tiles)]

    @cached_property
    def lanes(self) -> list[int]:
        """The lanes that are run in each tile. Spare ones repeat the last, so that no loop ends lane by lane."""
        used = [span * self.per_block for span in self.spans]
        return [count if count < _STRIDE else ceil(count / _STRIDE) * _STRIDE for count in used]

    def by_block(self, values: ArrayLike, axes: int) -> Floats:
        """Values of ([member,] `axes` more axes) as (block, member, ...), with 1 for an axis that they lack.

        The last block is filled up with copies of the last member.
        """
        values = np.asarray(values, float)
        values = values.reshape((1,) * (axes + 1 - values.ndim) + values.shape)
        if len(values) == 1:
            return values[None]
        spare = self.blocks * self.per_block - self.members
        filled = np.concatenate([values, np.repeat(values[-1:], spare, axis=0)]) if spare else values
        return filled.reshape(self.blocks, self.per_block, *values.shape[1:])

    def put(self, rows: Any, values: ArrayLike, tile_axis: int = 1) -> None:
        """Write values of ([member,] ..., region) into rows of (block, ..., LANES) that have a tile axis."""
        source, last = self.by_block(values, rows.ndim - 2), rows.ndim - 1
        source = source.transpose(0, *range(2, last), 1, last)
        for tile, span in enumerate(self.spans):
            own, used = rows[(slice(None),) * tile_axis + (tile,)], self.per_block * span
            part = source if source.shape[-1] == 1 else source[..., tile * LANES : tile * LANES + span]
            # Splitting the last axis of a view gives a view, so this writes through.
            own[..., :used].reshape(*own.shape[:-1], self.per_block, span)[...] = part
            if used < self.lanes[tile]:
                own[..., used : self.lanes[tile]] = own[..., used - 1 : used]

    def take(self, rows: Any, tile_axis: int = 2, dtype: type = float) -> Floats:
        """The reverse of `put`. The result never shares memory with `rows`."""
        rows = np.moveaxis(rows, tile_axis, 0)
        parts = [
            rows[tile][..., : self.per_block * span].reshape(*rows.shape[1:-1], self.per_block, span)
            for tile, span in enumerate(self.spans)
        ]
        joined = np.concatenate(parts, axis=-1) if self.tiles > 1 else parts[0]
        return self.by_member(np.moveaxis(joined, -2, 1).astype(dtype, order="C"))

    def by_member(self, values: Floats) -> Floats:
        """(block, member, ...) as (member, ...)."""
        return values.reshape(self.blocks * self.per_block, *values.shape[2:])[: self.members]


class Memory:
    """Hands out arrays of records that start on a cache line, so that no vector load straddles two.

    After `rewind` it hands out the same memory again. Fresh pages are slow.
    """

    def __init__(self) -> None:
        self._buffers: dict[int, Any] = {}
        self._next = 0

    def rewind(self) -> "Memory":
        self._next = 0
        return self

    def records(self, shape: tuple[int, ...], dtype: np.dtype) -> Any:
        """The first block is zero; the others hold whatever they held."""
        memory = self._bytes(int(np.prod(shape)) * dtype.itemsize)
        memory[: len(memory) // shape[0]] = 0
        return memory.view(dtype).reshape(shape)

    def numbers(self, count: int) -> Floats:
        """They hold whatever they held."""
        return np.asarray(self._bytes(8 * count).view(float))

    def _bytes(self, size: int) -> Any:
        self._next += 1
        if len(self._buffers.get(self._next, ())) < size + 64:
            self._buffers[self._next] = np.empty(size + 64, np.uint8)
        memory = self._buffers[self._next]
        return memory[-memory.ctypes.data % 64 :][:size]


_THREAD = threading.local()


def own_memory() -> Memory:
    """This thread's, rewound: whatever was solved in it before must have been read out."""
    return vars(_THREAD).setdefault("memory", Memory()).rewind()
