"""Runs the years in NumPy, with each field an array over the regions."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.diffusion.orders.feeds import KINDS, Feeds, Field
from techladder.models.power.diffusion.orders.loop import advance
from techladder.models.power.diffusion.orders.state import World
from techladder.models.power.records import fields, is_same


def run(feeds: Feeds, members: int, wanted: Iterable[Field]) -> dict[Field, Floats]:
    """Each field that is `wanted`, as (member, year, item, row, region)."""
    found = {key: np.zeros((members, feeds.years, *shape_of(feeds, key))) for key in wanted}
    for member in range(members):
        tables = {
            name: [KINDS[name].zeros(regions) for _ in range(1 if rows is None else rows)]
            for name, (rows, regions) in feeds.shapes.items()
        }
        world = _world(feeds, tables)
        for year in range(feeds.years):
            _load(feeds, tables, member, year)
            advance(world, year)
            for (table, name), array in found.items():
                for row, record in enumerate(tables[table]):
                    value = getattr(record, name)
                    array[member, year, :, row] = (
                        value if feeds.shapes[table][1] is not None else np.reshape(value, (-1, 1))
                    )
    return found


def shape_of(feeds: Feeds, key: Field) -> tuple[int, int, int]:
    """A field's items, rows and regions."""
    rows, regions = (1 if size is None else size for size in feeds.shapes[key[0]])
    return (*(fields(KINDS[key[0]]).get(key[1]) or (1,)), rows, regions)  # type: ignore[return-value]


def _world(feeds: Feeds, tables: dict[str, list[Any]]) -> World:
    _, plants, regions = shape_of(feeds, ("plants", "capacity"))
    return World(
        regions=tables["regions"],
        region_count=regions,
        now=tables["now"] + tables["neighbours"],
        ahead=tables["ahead"] + tables["neighbours_ahead"],
        **{name: [tables[name]] for name in ("plants", "resources", "segments", "bids", "bids_ahead")},
        **{name: np.zeros((1, plants, feeds.horizon, regions)) for name in ("pipeline", "cohorts", "wear")},
        **{name: tables[name] for name in ("technologies", "spillover", "links", "links_ahead")},
    )


def _load(feeds: Feeds, tables: dict[str, list[Any]], member: int, year: int) -> None:
    for key, array in feeds.values.items():
        if year >= array.shape[1]:  # it holds its last value
            continue
        table, name = key
        values = np.broadcast_to(array[member % len(array), year], shape_of(feeds, key)).copy()
        values = values if fields(KINDS[table])[name] else values[0]
        values = values[..., 0] if feeds.shapes[table][1] is None or is_same(KINDS[table], name) else values
        axis = -1 if feeds.shapes[table][1] is None or is_same(KINDS[table], name) else -2
        for record, value in zip(tables[table], np.moveaxis(values, axis, 0), strict=True):
            setattr(record, name, value)
