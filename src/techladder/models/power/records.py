"""Named quantities that NumPy holds as arrays over regions, and a kernel as vectors."""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any, Self, get_args

import numpy as np

Same = Annotated[float, "same"]  # a field that is one number for all regions, so that code may branch on it


class Record:
    """Its annotations are its fields. One of `Annotated[Value, n]` has n values, along a first axis."""

    @classmethod
    def zeros(cls, regions: int | None) -> Self:
        """With None for `regions`, its fields have no axis for them."""
        record, last = cls(), () if regions is None else (regions,)
        for name, shape in fields(cls).items():
            setattr(record, name, np.zeros(shape + last))
        return record

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The regions of all `parts`, in turn."""
        record = cls()
        for name in fields(cls):
            setattr(record, name, np.concatenate([getattr(part, name) for part in parts], axis=-1))
        return record


def fields(kind: type) -> dict[str, tuple[int, ...]]:
    """Each field's shape."""
    return _fields(kind)


@cache
def _fields(kind: type) -> dict[str, tuple[int, ...]]:
    hints: dict[str, Any] = kind.__annotations__
    lengths = {name: get_args(hint)[1:] for name, hint in hints.items() if hint is not Same}
    return {name: lengths.get(name, ()) for name in hints}


def is_same(kind: type, name: str) -> bool:
    return kind.__annotations__[name] is Same
