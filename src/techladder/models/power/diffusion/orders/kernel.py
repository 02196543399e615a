"""Compiles the functions that `plain.py` runs, with a vector in place of each array, and takes members through them.

All records lie in one block of memory. Inputs and results are copied by tables that say where each named field is.
"""

import inspect
from collections.abc import Iterable
from math import prod
from typing import Any

import numpy as np
from numba import carray
from numba.extending import overload, register_jitable

from techladder.arrays import Floats, Indices
from techladder.economics import elementwise, investment, merit_order
from techladder.models.power.compiling import kernel, powers
from techladder.models.power.compiling.background import Background
from techladder.models.power.compiling.options import OPTIONS, compiled, inlined
from techladder.models.power.compiling.tables import pointer, record_of
from techladder.models.power.compiling.vectors import LANES, lane, select, vector
from techladder.models.power.diffusion.lanes import Memory
from techladder.models.power.diffusion.orders import costs, fleet, investors, loop, market, policies, resources
from techladder.models.power.diffusion.orders.feeds import KINDS, Feeds, Field
from techladder.models.power.diffusion.orders.layout import (
    FIRST_CELL,
    IN_ARRAY,
    IN_RECORD,
    ITEMS,
    LAST_CELL,
    STEPS,
    TABLES,
    YEARS,
    layout_of,
)
from techladder.models.power.diffusion.orders.plain import shape_of
from techladder.models.power.diffusion.orders.state import World
from techladder.models.power.market import adequacy, offers, outcome
from techladder.models.power.market.compiled import End, Wiring, clear


def _add_up(world: World, at: int, total: Any, values: Any) -> Any:
    """Region by region, in the same order whatever the lanes hold."""
    if not world.wiring.by_region:
        return total + values
    for each in range(min(LANES, world.region_count - at * LANES)):
        total = total + lane(values, each)
    return total


# These have another form for vectors than for arrays.
_OWN_FORMS: dict[Any, Any] = {
    elementwise.where: lambda condition, chosen, otherwise: select(condition, chosen, otherwise),
    loop.add_up: _add_up,
    loop.clear_markets: lambda world, places, links, rounds: clear(places, links, world.wiring, rounds),
}
_EQUATIONS = (elementwise, investment, merit_order)
_STAGES = (adequacy, offers, outcome, costs, fleet, investors, market, policies, resources, loop)


def _register() -> None:
    for function, form in _OWN_FORMS.items():
        overload(function, jit_options=OPTIONS | {"forceinline": True}, strict=False)(lambda *_, form=form: form)
    overload(loop.advance, jit_options=OPTIONS, inline="always", strict=False)(
        lambda *_: loop.advance
    )  # one level less
    for module in (*_EQUATIONS, *_STAGES):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function not in (*_OWN_FORMS, loop.advance):
                register_jitable(**OPTIONS, forceinline=module in _EQUATIONS)(function)


_register()


_PLAIN_YEARS = 1000  # NumPy runs about so many in the time that compiling takes


def is_worth_waiting_for(years: int) -> bool:
    """If not, the kernel is being compiled in the background, and NumPy had better run these `years`."""
    return not _BACKGROUND.stands_in(years / _PLAIN_YEARS)


def compile_now() -> None:
    """By running no members."""
    numbers, table = np.empty(0), np.zeros((len(TABLES), 3), np.int64)
    _run_members(numbers, table, table[None], table, np.zeros(5, np.int64), numbers, table, numbers, table)


def run(feeds: Feeds, members: int, wanted: Iterable[Field], memory: Memory | None = None) -> dict[Field, Floats]:
    """Each field that is `wanted`, as (member, year, item, row, region), in the `memory` if one is given."""
    layout, numbers = layout_of(feeds, members), (memory or Memory()).numbers
    shapes = {key: (members, feeds.years, *shape_of(feeds, key)) for key in wanted}
    inputs = numbers(sum(array.size for array in feeds.values.values()))
    np.concatenate(list(feeds.values.values()), axis=None, out=inputs)
    results = numbers(sum(map(prod, shapes.values())))
    loads = layout.copies(feeds, {key: array.shape for key, array in feeds.values.items()}, loading=True)
    stores = layout.copies(feeds, shapes, loading=False)
    sizes = np.array([members, feeds.years, feeds.horizon, feeds.shapes["regions"][1], layout.by_region], np.int64)
    _run_members(
        numbers(layout.size), layout.tables, layout.link_ends, layout.cells, sizes, inputs, loads, results, stores
    )
    return {
        key: results[at : at + prod(shape)].reshape(shape)
        for (key, shape), at in zip(shapes.items(), stores[:, IN_ARRAY], strict=True)
    }


_RECORDS = tuple(record_of(kind) if kind else vector for kind in map((KINDS | {"ends": End}).get, TABLES))
_REGION, _PLANT, _RESOURCE, _SEGMENT, _TECHNOLOGY, _SPILLOVER, _NODE, _, _BID, _, _LINK, *_, _END = _RECORDS
_AT = np.array([tuple(range(len(TABLES)))], [(name, int) for name in TABLES])[0]  # each table's row, by its name


@compiled
def _list(memory: Floats, table: Indices, kind: Any) -> Any:
    return carray(pointer(memory, table[0], kind), table[1] * table[2])


@compiled
def _by_place(memory: Floats, table: Indices, kind: Any) -> Any:
    return carray(pointer(memory, table[0], kind), (table[1], table[2]))


@compiled
def _by_year(memory: Floats, table: Indices, horizon: int) -> Any:
    return carray(pointer(memory, table[0], vector), (table[1], table[2], horizon))


@compiled
def _world(memory: Floats, tables: Indices, link_ends: Indices, horizon: int, regions: int, by_region: bool) -> World:
    ends = tables[_AT.ends]
    return World(
        regions=_list(memory, tables[_AT.regions], _REGION),
        plants=_by_place(memory, tables[_AT.plants], _PLANT),
        resources=_by_place(memory, tables[_AT.resources], _RESOURCE),
        segments=_by_place(memory, tables[_AT.segments], _SEGMENT),
        now=_list(memory, tables[_AT.now], _NODE),
        ahead=_list(memory, tables[_AT.ahead], _NODE),
        bids=_by_place(memory, tables[_AT.bids], _BID),
        bids_ahead=_by_place(memory, tables[_AT.bids_ahead], _BID),
        pipeline=_by_year(memory, tables[_AT.pipeline], horizon),
        cohorts=_by_year(memory, tables[_AT.cohorts], horizon),
        wear=_by_year(memory, tables[_AT.wear], horizon),
        technologies=_list(memory, tables[_AT.technologies], _TECHNOLOGY),
        spillover=_list(memory, tables[_AT.spillover], _SPILLOVER),
        links=_list(memory, tables[_AT.links], _LINK),
        links_ahead=_list(memory, tables[_AT.links_ahead], _LINK),
        region_count=regions,
        wiring=Wiring(_list(memory, ends, _END), memory[ends[0] :], link_ends, by_region),
    )


@inlined
def _copy(memory: Floats, array: Floats, table: Indices, cells: Indices, when: Any, loading: bool) -> None:
    """`when` is the year, the first member, how many follow it in the lanes, and how many lanes there are for them.

    An input with fewer years holds its last value. Lanes beyond the last member repeat it.
    """
    year, member, count, lanes = when
    for each in table:
        if year >= each[YEARS]:
            continue
        member_step, row_step, region_step = each[STEPS], each[STEPS + 3], each[STEPS + 4]
        for item in range(each[ITEMS]):
            field = each[IN_RECORD] + item * LANES
            first = each[IN_ARRAY] + member * member_step + year * each[STEPS + 1] + item * each[STEPS + 2]
            for cell in range(np.uint64(each[FIRST_CELL]), np.uint64(each[LAST_CELL])):
                here, there = field + cells[cell, 0], first + cells[cell, 1] * row_step + cells[cell, 2] * region_step
                if lanes == 1 and loading:
                    memory[np.uint64(here)] = array[np.uint64(there)]
                elif lanes == 1:
                    array[np.uint64(there)] = memory[np.uint64(here)]
                elif loading:
                    for at in range(LANES):
                        memory[np.uint64(here + at)] = array[np.uint64(there + min(at, count - 1) * member_step)]
                else:
                    for at in range(count):
                        array[np.uint64(there + at * member_step)] = memory[np.uint64(here + at)]


@kernel("the diffusion engine", slow=True, forms=(*_OWN_FORMS.values(), *powers.FORMS.values()), **OPTIONS)
def _run_members(
    memory: Floats,
    tables: Indices,
    link_ends: Indices,
    cells: Indices,
    sizes: Indices,
    inputs: Floats,
    loads: Indices,
    results: Floats,
    stores: Indices,
) -> None:
    members, years, horizon, regions, by_region = sizes
    world, lanes = _world(memory, tables, link_ends, horizon, regions, by_region > 0), 1 if by_region else LANES
    for member in range(0, members, lanes):
        memory[:] = 0.0
        for year in range(years):
            when = year, member, min(lanes, members - member), lanes
            _copy(memory, inputs, loads, cells, when, True)
            loop.advance(world, year)
            _copy(memory, results, stores, cells, when, False)


_BACKGROUND = Background(_run_members, compile_now)
is_compiling = _BACKGROUND.is_compiling
