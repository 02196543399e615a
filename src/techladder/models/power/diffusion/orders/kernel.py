"""Compiles the functions that `plain.py` runs, and takes members through them one by one.

All records lie in one block of memory. Inputs and results are copied by tables that say where each named field is.
"""

import inspect
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from techladder.arrays import Floats, Indices
from techladder.economics import elementwise, investment, merit_order
from techladder.models.power.compiling import kernel
from techladder.models.power.diffusion.kernel.maths import OPTIONS, exponential, logarithm
from techladder.models.power.diffusion.orders import costs, fleet, investors, loop, market, policies, resources
from techladder.models.power.diffusion.orders.feeds import KINDS, Feeds, Field
from techladder.models.power.diffusion.orders.plain import shape_of
from techladder.models.power.diffusion.orders.state import World
from techladder.models.power.market import adequacy, compiled, offers, outcome
from techladder.models.power.records import dtype_of

# These have another form for numbers than for arrays.
_OWN_FORMS: dict[Any, Any] = {
    elementwise.where: lambda condition, chosen, otherwise: chosen if condition else otherwise,
    elementwise.power: lambda base, exponent: exponential(exponent * logarithm(base)),
    loop.over_regions: lambda values: values,
    loop.clear_markets: lambda places, links, rounds: compiled.clear(places, links, rounds),
}
_EQUATIONS = (elementwise, investment, merit_order)
_STAGES = (adequacy, offers, outcome, costs, fleet, investors, market, policies, resources, loop)


def _register() -> None:
    for function, form in _OWN_FORMS.items():
        overload(function, jit_options=OPTIONS | {"forceinline": True}, strict=False)(lambda *_, form=form: form)
    for module in (*_EQUATIONS, *_STAGES):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function not in _OWN_FORMS:
                register_jitable(**OPTIONS, forceinline=module in _EQUATIONS)(function)


_register()

# The columns of a table of copies. Steps are in numbers, along the member, year, item, row and region.
_IN_MEMORY, _IN_ARRAY, _YEARS, _SIZES, _MEMORY_STEPS, _ARRAY_STEPS = 0, 1, 2, 3, 6, 9
_ALIGNMENT = 8  # numbers in a cache line


def run(feeds: Feeds, members: int, wanted: Iterable[Field]) -> dict[Field, Floats]:
    """Each field that is `wanted`, as (member, year, item, row, region)."""
    memory, tables, world = _laid_out(feeds)
    given = {key: np.ascontiguousarray(array) for key, array in feeds.values.items()}
    shapes = {key: (members, feeds.years, *shape_of(feeds, key)) for key in wanted}
    inputs = np.concatenate([array.ravel() for array in given.values()])
    results = np.empty(sum(np.prod(shape) for shape in shapes.values()))
    loads = _copies(feeds, memory, tables, {key: array.shape for key, array in given.items()})
    stores = _copies(feeds, memory, tables, shapes)
    _run_members(world, memory, inputs, loads, results, stores, members, feeds.years)
    starts = stores[:, _IN_ARRAY]
    return {
        key: results[at : at + np.prod(shape)].reshape(shape)
        for (key, shape), at in zip(shapes.items(), starts, strict=True)
    }


def _laid_out(feeds: Feeds) -> tuple[Floats, dict[str, Any], World]:
    """The memory, each table in it as (row, region), and the same as the loop reads it."""
    _, plants, regions = shape_of(feeds, ("plants", "capacity"))
    nodes = regions + shape_of(feeds, ("neighbours", "price"))[2]
    layout = {name: (np.dtype(float), (regions, plants, feeds.horizon)) for name in ("pipeline", "cohorts", "wear")}
    for name in set(World._fields) - set(layout):
        rows, places = feeds.shapes[name]
        sizes = (nodes if name in ("now", "ahead") else places, rows)
        layout[name] = dtype_of(KINDS[name]), tuple(size for size in sizes if size is not None)  # type: ignore[assignment]
    lengths = {name: kind.itemsize // 8 * int(np.prod(shape)) for name, (kind, shape) in layout.items()}
    memory, end, arrays = np.zeros(sum(lengths.values()) + _ALIGNMENT * len(layout)), 0, {}
    for name, (kind, shape) in sorted(layout.items()):
        arrays[name] = np.ndarray(shape, kind, memory, 8 * end)
        end += -(-lengths[name] // _ALIGNMENT) * _ALIGNMENT
    tables = arrays | {"neighbours": arrays["now"][regions:], "neighbours_ahead": arrays["ahead"][regions:]}
    tables |= {name: arrays[name][:regions] for name in ("now", "ahead")}
    return memory, {name: tables[name].reshape(shape_of(feeds, (name, ""))[:0:-1]).T for name in KINDS}, World(**arrays)


def _copies(feeds: Feeds, memory: Floats, tables: dict[str, Any], shapes: Mapping[Field, tuple[int, ...]]) -> Indices:
    """A row for each field, whose arrays of these `shapes` follow one another."""
    rows, start = [], 0
    for (table, name), shape in shapes.items():
        field = tables[table][name]
        steps = np.cumprod((1, *shape[:0:-1]))[::-1] * (np.array(shape) > 1)
        in_memory = (field.ctypes.data - memory.ctypes.data) // 8
        sizes = shape_of(feeds, (table, name))
        rows.append([in_memory, start, shape[1], *sizes, 1, field.strides[0] // 8, field.strides[1] // 8, *steps])
        start += int(np.prod(shape))
    return np.array(rows, np.int64)


@register_jitable(**OPTIONS)
def _copy(memory: Floats, array: Floats, table: Indices, member: int, year: int, loading: bool) -> None:
    """An input with fewer years holds its last value."""
    for each in table:
        if year >= each[_YEARS]:
            continue
        first = each[_IN_ARRAY] + member * each[_ARRAY_STEPS] + year * each[_ARRAY_STEPS + 1]
        step, array_step = np.uint64(each[_MEMORY_STEPS + 2]), np.uint64(each[_ARRAY_STEPS + 4])
        for item in range(each[_SIZES]):
            for row in range(each[_SIZES + 1]):
                here = np.uint64(each[_IN_MEMORY] + item + row * each[_MEMORY_STEPS + 1])
                there = np.uint64(first + item * each[_ARRAY_STEPS + 2] + row * each[_ARRAY_STEPS + 3])
                for _ in range(each[_SIZES + 2]):
                    if loading:
                        memory[here] = array[there]
                    else:
                        array[there] = memory[here]
                    here, there = here + step, there + array_step


@kernel("the diffusion engine", slow=True, forms=tuple(_OWN_FORMS.values()), **OPTIONS)
def _run_members(
    world: World,
    memory: Floats,
    inputs: Floats,
    loads: Indices,
    results: Floats,
    stores: Indices,
    members: int,
    years: int,
) -> None:
    for member in range(members):
        memory[:] = 0.0
        for year in range(years):
            _copy(memory, inputs, loads, member, year, True)
            loop.advance(world, year)
            _copy(memory, results, stores, member, year, False)
