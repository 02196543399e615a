"""Dispatch as a linear programme in HiGHS, which shares no code with the market that it checks."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

# Both are in USD/MWh, and only choose among plans of equal cost.
_NUDGE = 1e-4  # on flows and discharge
_CURTAILING = 5e-3 * np.arange(12)  # on each further part of wind and solar, so that linked nodes curtail alike


class Grid(NamedTuple):
    """One node. Power is in GW."""

    load: np.ndarray  # by step, less wind, solar and must-run output
    blocks: list[tuple[float, float]]  # of flexible plant: power and offer
    lost_load: float  # USD/MWh
    battery: float = 0.0
    efficiency: float = 1.0
    variable: np.ndarray | float = 0.0  # wind and solar output
    turbines: float = 0.0
    inflow: float = 0.0  # mean GW that the turbines may release


class Dispatch(NamedTuple):
    """As (step, node)."""

    price: np.ndarray
    flexible: np.ndarray  # with lost load
    imports: np.ndarray
    cost: float  # the mean for an hour, in thousand USD


def dispatch(grids, links=(), *, cycle, hours=1.0, weights=None, duration=4.0):
    """`links` are (start, end, forward, back). Batteries end each `cycle` of steps as they began it."""
    steps = len(grids[0].load)
    weights = np.ones(steps) if weights is None else weights / weights.mean()
    one, index = sparse.eye_array(steps), np.arange(steps)
    before = sparse.csr_array((np.ones(steps), (index, index - index % cycle + (index - 1) % cycle)))
    columns, water = [], []  # each column: its rows by block, most, cost and node if it is flexible plant
    for n, grid in enumerate(grids):
        balance, store = n, len(grids) + n
        columns += [({balance: one}, power, offer, n) for power, offer in [*grid.blocks, (np.inf, grid.lost_load)]]
        if links:
            columns += [({balance: -one}, grid.variable / len(_CURTAILING), cost, None) for cost in _CURTAILING]
        columns += [
            ({balance: -one}, np.inf, _CURTAILING[-1] * bool(links), None),
            ({balance: -one, store: hours * grid.efficiency * one}, grid.battery, 0.0, None),
            ({balance: one, store: -hours * one}, grid.battery, _NUDGE, None),
            ({store: before - one}, duration * grid.battery, 0.0, None),
            ({balance: one}, grid.turbines, 0.0, None),
        ]
        water.append(len(columns) - 1)
    first_link = len(columns)
    for start, end, forward, back in links:
        columns += [({start: -one, end: one}, forward, _NUDGE, None), ({start: one, end: -one}, back, _NUDGE, None)]
    rows, most, costs, owners = zip(*columns, strict=True)
    matrix = sparse.block_array([[each.get(row) for each in rows] for row in range(2 * len(grids))], format="csr")
    found = optimize.linprog(
        np.outer(costs, weights).ravel(),
        A_ub=sparse.kron(np.eye(len(columns))[water], weights[None], format="csr"),
        b_ub=[steps * grid.inflow for grid in grids],
        A_eq=matrix,
        b_eq=np.r_[np.concatenate([grid.load for grid in grids]), np.zeros(len(grids) * steps)],
        bounds=np.stack(
            [np.zeros(len(most) * steps), np.concatenate([np.broadcast_to(each, steps) for each in most])], axis=1
        ),
    )
    assert found.success, found.message
    output, balances = found.x.reshape(-1, steps), np.s_[: len(grids) * steps]
    return Dispatch(
        price=(found.eqlin.marginals[balances].reshape(-1, steps) / weights).T,
        flexible=np.array([output[np.array(owners) == n].sum(axis=0) for n in range(len(grids))]).T,
        imports=(matrix[balances, first_link * steps :] @ found.x[first_link * steps :]).reshape(-1, steps).T,
        cost=found.fun / steps,
    )
