"""Where each record lies in the kernel's memory, and how inputs and results are copied to and from it.

A vector's lanes hold eight members of one region or, if there are few members, eight regions of one member. The same
instructions run either way, so the results are the same to the last digit.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, prod

import numpy as np

from techladder.arrays import Indices
from techladder.models.power.compiling.tables import offsets
from techladder.models.power.compiling.vectors import LANES
from techladder.models.power.diffusion.orders.feeds import KINDS, Feeds, Field
from techladder.models.power.diffusion.orders.plain import shape_of
from techladder.models.power.market.compiled import End

BY_YEAR = ("pipeline", "cohorts", "wear")
TABLES = (*(name for name in KINDS if not name.startswith("neighbours")), *BY_YEAR, "ends")
_OFFSETS = {name: offsets(kind) for name, kind in (KINDS | {"ends": End}).items()}
_NODES = {"neighbours": "now", "neighbours_ahead": "ahead"}
_LINK_COST = 3.0  # a run by region over one by member, for each full vector, since its batches of links are half empty
# The columns of a table of copies. Steps are in numbers, along the array's member, year, item, row and region.
IN_RECORD, IN_ARRAY, YEARS, ITEMS, FIRST_CELL, LAST_CELL, STEPS = range(7)


@dataclass(frozen=True)
class Layout:
    by_region: bool
    size: int
    tables: Indices  # the start, places and rows of each of `TABLES`
    link_ends: Indices  # as `Wiring.cells`
    cells: Indices  # where a record's lane lies, with its row and region
    spans: Mapping[str, tuple[int, int, int]]  # each table's first cell, the end of its real ones, and of all

    def copies(self, feeds: Feeds, shapes: Mapping[Field, tuple[int, ...]], *, loading: bool) -> Indices:
        """A row for each field, whose arrays of these `shapes` follow one another. Spare lanes are loaded too."""
        rows, start = [], 0
        for (table, name), shape in shapes.items():
            steps = [prod(shape[axis + 1 :]) * (length > 1) for axis, length in enumerate(shape)]
            first, real, last = self.spans[table]
            items = shape_of(feeds, (table, name))[0]
            rows.append([_OFFSETS[table][name], start, shape[1], items, first, last if loading else real, *steps])
            start += prod(shape)
        return np.array(rows, np.int64)


def layout_of(feeds: Feeds, members: int) -> Layout:
    _, plants, regions = shape_of(feeds, ("plants", "capacity"))
    neighbours, links = shape_of(feeds, ("neighbours", "price"))[2], shape_of(feeds, ("links", "flow"))[1]
    by_region = members * ceil(regions / LANES) * (_LINK_COST if links else 1.0) < ceil(members / LANES) * regions
    width = LANES if by_region else 1
    places, abroad = ceil(regions / width), ceil(neighbours / width)
    nodes = np.r_[_spread(regions, width), places * LANES + _spread(neighbours, width)]
    link_ends, link_cells = _batches(feeds, nodes, width)
    sizes = {name: (places, rows or 1) if each else (1, rows or 0) for name, (rows, each) in feeds.shapes.items()}
    sizes |= {"segments": (places, feeds.shapes["segments"][0] or 0), "ends": (places + abroad + 2, 1)}
    sizes |= dict.fromkeys(("now", "ahead"), (places + abroad, 1))
    sizes |= dict.fromkeys(("links", "links_ahead"), (1, len(link_ends)))
    sizes |= dict.fromkeys(BY_YEAR, (places, plants))
    lengths = {name: own[""] for name, own in _OFFSETS.items()}
    lengths |= dict.fromkeys(BY_YEAR, feeds.horizon * LANES)
    ends = np.cumsum([0, *(lengths[name] * sizes[name][0] * sizes[name][1] for name in TABLES)])
    starts = dict(zip(TABLES, ends.tolist(), strict=False))
    starts |= {name: starts[table] + places * lengths[name] for name, table in _NODES.items()}
    cells, spans, count = [], {}, 0
    for name, (rows, own) in feeds.shapes.items():
        if name.startswith("links"):
            row, region, lane, real = np.arange(links), np.zeros(links, int), link_cells, links
            record = lane // LANES
        else:
            rows = 1 if rows is None else rows
            lanes = _spread(width if own is None else ceil(own / width) * width, width)
            region, row = np.divmod(np.arange(len(lanes) * rows), max(rows, 1))
            lane, real = lanes[region], rows * (1 if own is None else own)
            record, region = lane // LANES * rows + row, np.minimum(region, (own or 1) - 1)
        cells.append(np.column_stack([starts[name] + record * lengths[name] + lane % LANES, row, region]))
        spans[name], count = (count, count + real, count + len(row)), count + len(row)
    tables = np.array([[starts[name], *sizes[name]] for name in TABLES], np.int64)
    return Layout(by_region, int(ends[-1]), tables, link_ends, np.concatenate(cells).astype(np.int64), spans)


def _spread(count: int, width: int) -> Indices:
    """The place times `LANES` plus the lane of each of `count` things, with `width` of them in a place."""
    return np.arange(count) * (LANES // width)


def _batches(feeds: Feeds, nodes: Indices, width: int) -> tuple[Indices, Indices]:
    """The cells of each batch's ends, and of each link. A link follows all earlier ones that share a node with it."""
    links = shape_of(feeds, ("links", "flow"))[1]
    pairs = [feeds.values["links", side].ravel().astype(int).tolist() for side in ("start", "end") if links]
    ends, filled = np.full((links, 2, LANES), -1, np.int64), [0] * links
    earliest, cells = [0] * len(nodes), []
    for start, end in zip(*pairs, strict=True):
        batch = max(earliest[start], earliest[end])
        while filled[batch] == width:
            batch += 1
        ends[batch, :, filled[batch]] = nodes[start], nodes[end]
        cells.append(batch * LANES + filled[batch])
        filled[batch] += 1
        earliest[start] = earliest[end] = batch + 1
    return ends[: np.count_nonzero(filled)], np.array(cells, np.int64)
