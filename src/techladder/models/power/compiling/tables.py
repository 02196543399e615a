"""Records of vectors, as a kernel reads them from a block of numbers that starts on a cache line."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, models, register_model

from techladder.models.power.compiling.vectors import LANES, vector
from techladder.models.power.records import fields, is_same


class _VectorRecord(types.Record):
    @property
    def dtype(self) -> np.dtype:
        """NumPy has no type for a vector, so it sees only the bytes."""
        return np.dtype((np.void, self.size))


register_model(_VectorRecord)(models.RecordModel)


def offsets(kind: type) -> dict[str, int]:
    """Where each field starts in its record, in numbers. The record's length is under the empty name."""
    found, end = {}, 0
    for name, shape in fields(kind).items():
        found[name], end = end, end + LANES * (shape[0] if shape else 1)
    return found | {"": end}


def record_of(kind: type) -> Any:
    """A field that is `Same` is read from its first lane."""
    at = offsets(kind)

    def type_of(name: str, shape: tuple[int, ...]) -> Any:
        return types.NestedArray(vector, shape) if shape else types.float64 if is_same(kind, name) else vector

    listed = [(name, {"type": type_of(name, shape), "offset": 8 * at[name]}) for name, shape in fields(kind).items()]
    return _VectorRecord(listed, 8 * at[""], aligned=True)


@intrinsic
def pointer(_: Any, memory: Any, offset: Any, kind: Any) -> Any:
    """To the number at `offset` in `memory`, as the first of that `kind`, for `numba.carray`."""
    result = types.CPointer(kind.instance_type)

    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = context.make_array(memory)(context, builder, values[0]).data
        return builder.bitcast(builder.gep(first, [values[1]]), context.get_value_type(result))

    return result(memory, types.int64, kind), lower


@intrinsic(prefer_literal=True)
def scratch(_: Any, count: Any) -> Any:
    """To a constant `count` of vectors that last until the calling function returns, for `numba.carray`."""
    if not isinstance(count, types.IntegerLiteral):
        return None

    def lower(context: Any, builder: Any, *_: Any) -> Any:
        with builder.goto_entry_block():
            return builder.alloca(context.get_value_type(vector), count.literal_value)

    return types.CPointer(vector)(count), lower
