"""What a grid needs on its representative days: load bands and firm capacity, by its wind, solar, storage and must-run.

Each region's year is a mixture of the points of a lattice. The needs are convex in its four axes, so a mixture never
asks for less than the days do, and the cheapest is of the points around the plan.
"""

import numpy as np

from techladder.arrays import Flags, Floats, Indices
from techladder.economics.merit_order import must_run_following
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days.layout import BAND_HOURS
from techladder.models.power.fleet import must_run_parts
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION
from techladder.models.power.least_cost.frame import DAILY, SEASONAL, Frame
from techladder.models.power.least_cost.links import add_imports
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.points import FIRST, points_of
from techladder.models.power.least_cost.program import Mixtures, Program
from techladder.models.power.market.borders import firm_link_imports

_TOPS = np.cumsum(BAND_HOURS)  # the part of the year in the highest band, the highest two, and so on
_VARIABLE = ("solar", "wind")


def add_hours(program: Program, frame: Frame, plant: Plant, flows: Indices) -> Flags:
    """Gives the regions that start short of firm capacity. They keep that lack, in GW, as imports."""
    assert frame.start is not None
    imports, (shapes, planes) = _firm_imports(frame), (frame.start.days.shapes, frame.start.days.planes)
    firm = _keep_firm(program, frame, plant, imports)
    discharge = _rows(program, frame, 0.0, 0.0)
    program.add(discharge, plant.output[:, DAILY, None], -1.0)
    axes, bands = _axes(program, frame, plant, flows), _bands(program, frame, plant, imports)
    blocks = np.concatenate([*axes, bands, firm, discharge, _own_output(program, frame, plant)], axis=1)
    rows = blocks[1:].transpose(0, 2, 1).reshape(-1, blocks.shape[1])
    must_run = (frame.system.generation * must_run_parts(frame.system)).sum(axis=0)
    following = must_run_following(must_run, frame.demand[0], shapes[0].min(axis=0))
    grids = np.vstack([shapes.reshape(-1, len(following)), following.round(3)])
    _, distinct, places = np.unique(grids, axis=1, return_index=True, return_inverse=True)
    points = [points_of(shapes[..., r], planes[..., r], float(following[r])) for r in distinct]
    tables = np.tile(places.ravel(), frame.shape[0] - 1)
    program.mixtures = Mixtures(rows, frame.demand[1:].ravel(), points, tables, FIRST)
    return frame.start.implied_imports > 1e-9


def _rows(
    program: Program, frame: Frame, lower: float = -np.inf, upper: Floats | float = 0.0, each: int = 1
) -> Indices:
    return program.rows((frame.shape[0], each, frame.shape[2]), lower, upper, where=frame.planned)


def _axes(program: Program, frame: Frame, plant: Plant, flows: Indices) -> list[Indices]:
    """In TWh a year, since a mixture's weights sum to demand. Wind, solar and storage may be left unused.

    Equation L13.
    """
    own = np.s_[:, : frame.generators]
    demand, steady = _rows(program, frame, 0.0), _rows(program, frame, 0.0)
    program.add(demand, plant.output[own], -1.0)
    program.add(steady, plant.output[own], -must_run_parts(frame.system))
    for rows in (demand, steady):
        add_imports(program, frame, rows[:, 0], flows, -1.0)
    solar, wind = _rows(program, frame), _rows(program, frame)
    for rows, group in zip((solar, wind), _VARIABLE, strict=True):
        program.add(rows, plant.available, -1.0 * (frame.groups == group)[:, None])
    storage = _rows(program, frame, upper=TWH_PER_GW_YEAR * frame.system.stock.pumped[frame.periods.since_start, None])
    plant.add_capacity(program, storage, -TWH_PER_GW_YEAR, np.s_[:, DAILY, None])
    return [demand, solar, wind, storage, steady]


def _dispatched(frame: Frame) -> tuple[Indices, Floats]:
    """The plant that follows the load, and the part of its output that must run all the same."""
    which = np.flatnonzero(np.isin(frame.groups, ("flexible", "reservoir", "seasonal_storage")))
    return which, np.pad(must_run_parts(frame.system), ((0, frame.shape[1] - frame.generators), (0, 0)))[which]


def _bands(program: Program, frame: Frame, plant: Plant, imports: Floats) -> Indices:
    """A screening curve: each GW runs in the highest band alone, or in the highest two, and so on. Equation L14.

    Imports at the peaks are paid back in other hours, so they do not count in the whole year's energy.
    """
    (which, steady), (periods, _, regions) = _dispatched(frame), frame.shape
    output, shape = plant.output[:, which], (periods, len(which), regions)
    running = program.variables((periods, len(which), len(_TOPS), regions), where=frame.planned[..., None])
    energy, power = (program.rows(shape, least, 0.0, where=frame.planned) for least in (0.0, -np.inf))
    program.add(energy[:, :, None], running, _TOPS[:, None])
    program.add(energy, output, steady - 1)
    program.add(power[:, :, None], running)
    program.add(power, output, steady)
    plant.add_capacity(program, power, -frame.availability[which] * TWH_PER_GW_YEAR, np.s_[:, which])
    # The fleet's sum has a variable of its own, which keeps the matrix sparse.
    fleet, summed = (
        program.variables(running[:, 0].shape, where=frame.planned),
        _rows(program, frame, 0.0, each=len(_TOPS)),
    )
    program.add(summed, fleet, -1.0)
    program.add(summed[:, None], running)
    traded = np.append(_TOPS[:-1], 0)[:, None] * imports[:, None] * TWH_PER_GW_YEAR
    bands = _rows(program, frame, upper=traded, each=len(_TOPS))
    program.add(bands[:, :, None], fleet[:, None], -np.minimum.outer(_TOPS, _TOPS)[..., None])
    return bands


def _firm_imports(frame: Frame) -> Floats:
    """GW as (period, region)."""
    assert frame.start is not None
    linked = firm_link_imports(frame.system.trade, frame.system.demand / TWH_PER_GW_YEAR, frame.system.values)
    return linked[frame.periods.since_start] + frame.start.implied_imports


def hourly_results(
    frame: Frame, capacity: Floats, output: Floats, available: Floats, demand: Floats
) -> dict[str, Floats]:
    """Firm need is that of the plan's own fleet, not of its mixture. `demand` is what plant and links serve."""
    assert frame.start is not None
    (which, steady), pumped = _dispatched(frame), frame.system.stock.pumped[frame.periods.since_start]
    power = (capacity[:, which] * frame.availability[which] - output[:, which] * steady / TWH_PER_GW_YEAR).sum(axis=1)
    solar, wind = (available[:, frame.groups == group].sum(axis=1) / TWH_PER_GW_YEAR for group in _VARIABLE)
    terms = np.array([demand / TWH_PER_GW_YEAR, -solar, -wind, -capacity[:, DAILY] - pumped])
    must_run = (output[:, : frame.generators] * must_run_parts(frame.system)).sum(axis=1) / TWH_PER_GW_YEAR
    return {
        "firm_need": (np.einsum("tpr,tkr->kpr", terms, frame.start.days.planes).max(axis=0) - must_run).clip(0),
        "firm_capacity": power + _firm_imports(frame),
        "firm_imports": _firm_imports(frame),
        "storage_energy": np.stack([STORAGE_DURATION * capacity[:, DAILY], 1000 * output[:, SEASONAL]], axis=1),
        "pumped_storage": pumped,
    }


def _keep_firm(program: Program, frame: Frame, plant: Plant, imports: Floats) -> Indices:
    """Gives the rows that take the points' need, in TWh a year: equation L15."""
    (which, steady), margin = _dispatched(frame), 1 + frame.values["reserve_margin"][0]
    label = frame.label("the need for firm capacity", "GW", 1, by_technology=False)
    rows = program.rows(frame.demand.shape, -imports, where=frame.planned[:, 0], label=label)[:, None]
    plant.add_capacity(program, rows, frame.availability[which], np.s_[:, which])
    program.add(rows, plant.output[:, which], -steady / TWH_PER_GW_YEAR)
    need, needed = program.variables(rows.shape, where=frame.planned), _rows(program, frame)
    program.add(rows, need, -margin)
    program.add(needed, need, -TWH_PER_GW_YEAR)
    program.add(needed, plant.output[:, : frame.generators], -must_run_parts(frame.system))
    return needed


def _own_output(program: Program, frame: Frame, plant: Plant) -> Indices:
    """Solar and wind each deliver at most what they would without the other, and what they send to seasonal storage.

    Gives the rows that take those amounts from the points.
    """
    stored = program.variables((frame.shape[0], len(_VARIABLE), frame.shape[2]), where=frame.planned)
    alone, offered = _rows(program, frame, 0.0, np.inf, each=len(_VARIABLE)), _rows(program, frame, each=len(_VARIABLE))
    seasonal, surplus = _rows(program, frame, 0.0), _rows(program, frame)
    loss = 1 / frame.values["efficiency"][SEASONAL] - 1
    program.add(seasonal, stored)
    program.add(seasonal, plant.output[:, SEASONAL, None], -1.0)
    program.add(alone, stored)
    program.add(offered, stored, loss)
    for n, group in enumerate(_VARIABLE):
        own = 1.0 * (frame.groups == group)[:, None]
        program.add(alone[:, n, None], plant.output, -own)
        for rows in (offered[:, n, None], surplus):
            program.add(rows, plant.output, own)
            program.add(rows, plant.available, -own)
    program.add(surplus, stored, loss)
    program.add(surplus, plant.output[:, DAILY, None], 1 / ROUND_TRIP - 1)
    each = program.rows(frame.shape, upper=0.0, where=frame.planned & frame.variable[:, None])
    program.add(each, plant.output)
    program.add(each, plant.available, -1.0)
    return alone
