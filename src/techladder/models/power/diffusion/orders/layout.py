"""The memory of the kernel of orders. Costs by the year are in USD/kW, and those by output in USD/MWh."""

from typing import NamedTuple

from techladder.models.power.diffusion.kernel.records import BRIEF_RESULTS, Row, record_of

GROUPS = ("baseload", "reservoir", "solar", "wind", "flexible", "battery", "seasonal")
BASELOAD, RESERVOIR, SOLAR, WIND, FLEXIBLE, BATTERY, SEASONAL = range(len(GROUPS))
MOST_BORNE = 2.0  # the largest logarithm of cost over value that unlisted support is taken to bear; assumed

PLANT_VALUES = (
    *("capital_cost", "fixed_om", "variable_om", "fuel_cost", "emission_factor", "non_price_cost", "normal_year"),
    *("capital_spread", "om_spread", "fuel_spread", "fastest_pace", "pace_odds", "price_response"),
    *("industry_growth", "industry_seed", "start_growth", "lasting_favour", "dispatch_trend"),
)
PLANT = record_of(
    [
        # Given.
        *PLANT_VALUES,
        "capital_charge",  # yearly payment for each USD of capital
        "intake",  # resource used for each unit of output
        *("new_factor", "old_factor", "availability"),  # capacity factors: of new plant, the start year's, and at most
        *("lead", "whole_lead"),  # years from order to operation, and rounded up
        "kept_industry",  # the yearly building that each standing GW keeps possible
        "reach",  # the most that orders can be multiplied by in a year
        *("start_pace", "fading", "observed"),
        # Carried from year to year.
        *("capacity", "old_capacity"),  # at the end of the year, and what is left of the start year's fleet
        *("later_plant", "kept_later"),  # what stands of all that came later, and the part of it not closed early
        "overdue",  # capacity that is past its life or date, but still needed
        *("ordered", "industry", "coming"),  # GW ordered last year, the same with projects, and all on its way
        *("passing_favour", "log_odds"),  # log-odds of being ordered, and of running
        "support_left",  # the part of the start year's excess of cost over value that favour can still bear
        *("learnt", "next_learnt"),  # capital cost over the start year's
        "subsidised",  # the fraction of the standing fleet's capital that subsidies paid
        *("first_running", "first_advantage", "invested_this_year"),
        "closing",  # the part that closes next year for want of earnings
        # Worked out each year.
        *("arrived", "added", "spent", "emergency"),  # `added` also has refurbishment and `emergency`
        *("retiring", "wears"),  # by age: later plant this year, and all plant in the years `AHEAD`
        *("losing", "closed_early"),
        *("working", "ahead"),  # capacity over the year, and as investors expect it
        *("available", "generation", "ceiling", "odds", "earnings"),
        *("fuel", "plain", "taxed", "levy", "running", "capital", "upkeep"),  # `plain` is `running` without policies
        *("fixed", "variable_cost", "full", "spread", "factor", "seed", "able"),  # as investors see them
        *("worth", "advantage", "width", "favour", "weight", "needed", "orders", "committed"),
    ],
    integers=("group", "resource", "burns", "competes", "shortest_lead", "longest_lead", "last_project"),
)
GRID_VALUES = (
    *("reservoir_slack", "reserve_margin", "merit_weight", "merit_spread", "headroom", "scarcity_price"),
    *("fastest_closure", "reserve_years", "demand_elasticity"),
)
GRID = record_of(
    [
        # Given.
        *GRID_VALUES,
        *("outlet", "imports", "flattening", "table", "seasonal_efficiency"),
        *("memory", "supply_adjustment", "demand_adjustment"),  # each as the part of one year
        # Carried from year to year.
        *("base_price", "price", "demand_response", "first_use", "first_energy_price"),
        # Worked out each year.
        *("demand", "shortfall", "energy_price", "capacity_price", "total_capacity"),
        *(
            "duty",
            "normal_use",
            "most_use",
            "energy_gap",
            "firm_gap",
            "fleet",
            "best",
            "peaker",
            "energy_worth",
            "thin",
            "scale",
        ),
        # Scratch.
        *("spare", "asked", "part", "level", "step", "summed", "counted", "highest"),
    ],
    integers=("lanes", "span"),  # lanes in use, and how many of them one member has
)
# What all but flexible plant make of demand, this year or as investors expect it.
BALANCE = record_of(
    [
        *("demand", "base", "dams", "sun", "air", "storage", "seasonal_power", "dam_power", "ceiling"),
        *("supply", "residual", "free", "firm", "need", "daily", "long", "losses"),
        *("solar_delivered", "wind_delivered", "steady_delivered", "long_gain", "rescued"),  # fractions
    ]
)
# One axis of the tables of hours: `value` lies `part` of the way from the point `low`, at the index `at`, to `high`.
AXIS = record_of(["value", "part", "at", "low", "high"])
BAND = record_of(["load", "solved_for", "tightness", "output", "slope", "price", "active"])
PLANT_RESULTS = (
    *(*BRIEF_RESULTS, "unused", "added", "lcoe", "variance", "integration"),
    *("worth", "earnings", "overdue", "emergency", "closed_early", "subsidised"),
    *("advantage", "width", "most", "replaced", "cost"),
)
GRID_RESULT = record_of(
    ["demand", "price", "base_price", "storage_losses", "shortfall", "firm", "need", "capacity_price", "daily", "long"]
)


class Rules(NamedTuple):
    """What is the same for all lanes."""

    generators: int  # the two plants after these are the battery and the seasonal store
    elastic: bool
    tables: Row  # (table, solar, wind, storage, must-run, channel), flattened


class Tile(NamedTuple):
    plants: Row
    resources: Row  # the last one is a neutral stand-in, for plants that use none
    segments: Row  # (resource, segment)
    grid: Row
    now: Row
    outlook: Row
    axes: Row
    found: Row  # the table's channels, at the last look-up
    bands: Row
    first_ranks: Row  # (plant, rival)
    arrivals: Row  # (plant, year)
    cohorts: Row  # (plant, year): GW as built, over `kept_later` at that time


class Blocks(NamedTuple):
    """Inputs and state. The first axis is the block; those after `demand` may have one entry for all blocks."""

    plants: Row  # (block, tile, plant)
    resources: Row  # (block, tile, resource)
    segments: Row  # (block, tile, resource, segment)
    grids: Row  # (block, tile)
    learning: Row  # (block, member, plant)
    spillover: Row  # (block, member, learner, teacher)
    fuel_prices: Row  # (block, year, tile, resource)
    demand: Row  # (block, year, tile), to `AHEAD` years beyond the end
    changed_policies: Row  # (block, change, tile)
    old_left: Row  # (block, tile, year, plant): what age leaves of the start year's fleet
    new_worn: Row  # (block, tile, plant, age): the part of new plant that retires at that age, oldest first
    projects: Row  # (block, tile, year, plant)
    pumped: Row  # (block, year, tile)
    changes: Row  # (change, 2): the year, and the row of `policy_rows` that it sets
    # Working memory, which each block uses in turn. The first axis is the tile.
    policies: Row  # those in force; all years' would not fit into the processor's cache
    policy_rows: Row  # the same memory, as one row for each plant and kind
    balances: Row
    axes: Row
    found: Row
    bands: Row
    first_ranks: Row
    arrivals: Row
    cohorts: Row
