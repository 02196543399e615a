"""The kernel's memory.

A lane is one region of one ensemble member. Every quantity is a row of `LANES` numbers inside a record,
so inner loops run over lanes with vector instructions. A tile is a set of such rows. A block is what one
thread takes through all the years: one tile of several members, or several tiles of one member with
many regions.

Capacity is in GW, and energy in GW too, as a mean over the year. Costs are in USD/kW and USD/MWh.
"""

from typing import Any, NamedTuple

import numpy as np

LANES = 80
Row = Any  # a record, or an array of records: numba's types have no annotation
# What a supply curve changes.
FUEL, CAPITAL, YIELD = range(3)


def record_of(rows: list[str], integers: tuple[str, ...] = (), singles: tuple[str, ...] = ()) -> np.dtype:
    scalars = [(name, "i8") for name in integers]
    padding = [(f"_pad{i}", "i8") for i in range(-len(scalars) % 8)]  # keeps rows on cache lines
    lanes = [(name, "f4" if name in singles else "f8", (LANES,)) for name in (*rows, *singles)]
    return np.dtype(lanes + scalars + padding)


POLICY = record_of(
    [
        "carbon_price",
        "capital_subsidy",
        "feed_in",
        "premium",  # the part of `feed_in` that meets a target. Consumers pay it, so it does not lower their price.
        "fuel_tax",
        "banned",
        "phase_out_due",
        "capacity_cap",
        "capacity_target",
        "capacity_target_due",
        "kick_start",
        "kick_start_due",
        "max_share",
        "min_share",
    ]
)
RESOURCE = record_of(
    [
        "potential",
        "first_value",
        "use",
        "last_use",
        "taken",  # the place on the curve: all that is burnt of a stock, in GW years, or the use of a flow
        "value",  # of the curve at today's use
        "base_value",
        "allowed",  # the most that may be used now
        "fullness",  # use over allowed
        "peak_use",
        "price",
        *("rise", "paid", "seen"),  # a fuel's rise along its curve, this year's price, and what contracts pass on
        *("committed", "asked"),  # use by plant that is on its way, and by plant that investors want
        "next_capital",  # capital cost on the next site, over the start year's
        "mean_capital",  # and on all sites in use
        "next_yield",
        "mean_yield",
        "per_next_yield",
        "per_mean_yield",
    ],
    integers=("effect", "is_stock", "is_pooled", "segments"),
)
SEGMENT = record_of(["start", "per_width", "rise"])
ROW = record_of(["value"])
LEARNING = np.dtype(
    [(name, "f8") for name in ("experience", "initial", "exponent", "floor_share", "outside", "outside_growth")]
)
BRIEF_RESULTS = ("capacity", "generation", "invested", "capital_cost")  # all that an ensemble needs


class Results(NamedTuple):
    plants: Row  # (block, year, tile, plant, result)
    grids: Row  # (block, year, tile)
    fuel_prices: Row  # (block, year, tile, resource)
    experience: Row  # (block, year, member, plant)
