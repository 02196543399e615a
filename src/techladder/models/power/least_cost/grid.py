"""What a grid needs to use wind and solar: the reduced form of economics/integration.py, made linear.

Each curve is replaced by mixtures of points on it, so a plan never gets more from wind and solar than the curve gives.
"""

import numpy as np

from techladder.arrays import Flags, Floats, Indices
from techladder.economics.integration import fit_into_room, shift_daily
from techladder.errors import listing
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.least_cost.frame import DAILY, SEASONAL, Frame
from techladder.models.power.least_cost.hours import add_hours
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.program import Program

_OUTPUT_OVER_LIMIT = np.array([0, 0.2, 0.4, 0.6, 0.85, 1.2, 1.7, 2.5, 4.0, 40.0])
_USABLE_OVER_ROOM = np.array([0.6, 0.75, 0.9, 1.05, 1.25, 1.7])


def add_grid(program: Program, frame: Frame, plant: Plant, flows: Indices) -> list[str]:
    """Gives a notice of each requirement that is eased because a region starts outside it."""
    eased: dict[str, Flags] = {}
    if frame.dispatch == "hourly":
        eased["the need for firm capacity"] = add_hours(program, frame, plant, flows)
    if frame.dispatch == "residual":
        _absorb(program, frame, plant)
        eased["firm_requirement"] = _keep_firm(program, frame, plant)
    if frame.system.options.grid_limits:
        eased["the grid limits"] = _grid_limits(program, frame, plant)
    names = np.array(frame.catalogue.regions.names)
    return [
        f"the start year's fleet misses {what} in {listing(names[where].tolist())}, so the plan may miss by as much."
        for what, where in eased.items()
        if where.any()
    ]


def _rows(program: Program, frame: Frame, lower: Floats | float = -np.inf, upper: Floats | float = 0.0) -> Indices:
    """One for each planned period and region, shaped to take a sum over technologies."""
    return program.rows((frame.shape[0], 1, frame.shape[2]), lower, upper, where=frame.planned)


def _absorb(program: Program, frame: Frame, plant: Plant) -> None:
    values, variable, output = frame.values, 1.0 * frame.variable[:, None], plant.output
    seasonal, returned = output[:, SEASONAL, None], values["efficiency"][SEASONAL]
    usable, daily, left_over = _rows(program, frame), _rows(program, frame, 0.0), _rows(program, frame)
    program.add(daily, output[:, DAILY, None], -1.0)
    for group in ("solar", "wind"):
        _shift(program, frame, plant, group, (usable, daily, left_over))
    # Wind and solar fit into the room that must-run plant leaves. Seasonal storage may take part of the rest.
    fitted = fit_into_room(_USABLE_OVER_ROOM, 0.0, 1.0, 0.0, 0.0)[0][:, None]
    room = program.variables((frame.shape[0], len(fitted), frame.shape[2]), where=frame.planned)
    program.add(usable, room, _USABLE_OVER_ROOM[:, None])
    filled = _rows(program, frame)
    program.add(filled, room)
    generates = np.arange(frame.shape[1]) < frame.generators
    must_run = (frame.groups == "baseload")[:, None] + (frame.groups == "reservoir")[:, None] * (
        1 - values["reservoir_slack"]
    )
    program.add(filled, output, must_run - generates[:, None])
    delivered = _rows(program, frame)
    program.add(delivered, output, variable)
    program.add(delivered, room, -fitted)
    program.add(delivered, seasonal, -1.0)
    storable = values["seasonal_storable"]
    program.add(left_over, seasonal, 1 / returned - storable)
    program.add(left_over, output, storable * variable)
    each = program.rows(frame.shape, upper=0.0, where=frame.planned & frame.variable[:, None])
    program.add(each, output)
    program.add(each, plant.available, -1.0)


def _shift(program: Program, frame: Frame, plant: Plant, group: str, rows: tuple[Indices, Indices, Indices]) -> None:
    """Solar's or wind's way through daily storage. `mix` is the part of demand at each point of the curve."""
    values, (usable, daily, left_over) = frame.values, rows
    limit, returned = values[f"{group}_limit"], values["efficiency"][DAILY]
    offered = _OUTPUT_OVER_LIMIT[:, None] * limit
    kept, stored = shift_daily(offered, limit, values[f"{group}_storable"], values["cycled_fraction"], returned)
    mix = program.variables((frame.shape[0], *offered.shape), where=frame.planned)
    demand = _rows(program, frame, 0.0)
    program.add(demand, mix)
    program.add(demand, plant.output[:, : frame.generators], -1.0)
    supplied = _rows(program, frame, 0.0)
    program.add(supplied, mix, offered)
    program.add(supplied, plant.available, -1.0 * (frame.groups == group)[:, None])
    program.add(usable, mix, -kept)
    program.add(daily, mix, stored * returned)
    program.add(left_over, mix, -values["seasonal_storable"] * (offered - (1 - returned) * stored))


def _keep_firm(program: Program, frame: Frame, plant: Plant) -> Flags:
    """A region that starts below the requirement is held to what it has."""
    generates = (np.arange(frame.shape[1]) < frame.generators)[:, None]
    firm = (generates & ~frame.variable[:, None]) | (np.arange(frame.shape[1]) >= frame.plants)[:, None]
    has = (frame.start_capacity * firm).sum(axis=0) * TWH_PER_GW_YEAR / frame.demand[0]
    label = frame.label("the need for firm capacity", "GW", 1, by_technology=False)
    rows = program.rows(frame.demand.shape, 0.0, where=frame.planned[:, 0], label=label)[:, None]
    plant.add_capacity(program, rows, 1.0 * firm)
    needed = np.minimum(frame.values["firm_requirement"], has)
    program.add(rows, plant.output, -needed * generates / TWH_PER_GW_YEAR)
    return (needed < frame.values["firm_requirement"]).any(axis=0)


def _grid_limits(program: Program, frame: Frame, plant: Plant) -> Flags:
    """Mercure (2012), inequalities 11, in GW. A region that starts outside one may stay as far outside."""
    values, roles = frame.values, np.array([technology.role for technology in frame.technologies])[:, None]
    order = np.arange(frame.shape[1])[:, None]
    generates, stores = 1.0 * (order < frame.generators), 1.0 * (order >= frame.plants)
    flexible, variable = 1.0 * np.isin(roles, ("flexible", "reservoir")), 1.0 * (roles == "variable")
    peak, power = values["peak_height"], values["storage_power"]
    factors = {  # on capacity, and on mean output
        "peak energy": (
            -variable,
            flexible + variable + stores - generates * (values["peak_energy"] - values["storage_energy"]),
        ),
        "peak capacity": (flexible - variable + stores, -generates * (peak - power)),
        "inflexible capacity": (flexible - generates + stores, generates * (1 - peak / 2 + power)),
    }
    outside = np.zeros(frame.shape[2], bool)
    for name, (on_capacity, on_output) in factors.items():
        start = (on_capacity * frame.start_capacity + on_output * frame.start_output / TWH_PER_GW_YEAR).sum(axis=0)
        least = np.minimum(start, 0.0) * frame.demand / frame.demand[0]
        label = frame.label(f"the grid limit on {name}", "GW", 1, by_technology=False)
        rows = program.rows(least.shape, least, where=frame.planned[:, 0], label=label)[:, None]
        plant.add_capacity(program, rows, on_capacity)
        program.add(rows, plant.output, on_output / TWH_PER_GW_YEAR)
        outside |= start < -1e-9
    return outside
