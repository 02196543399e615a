"""World learning with spillover: Mercure (2012), section 2.2."""

import numpy as np

from techladder.models.power.compiling.options import compiled, inlined
from techladder.models.power.diffusion.kernel.records import Row


@inlined
def lanes_of(member: int, grid: Row) -> range:
    """Unsigned, which spares each access a test for a negative index."""
    return range(np.uint64(member * grid.span), np.uint64((member + 1) * grid.span))


@compiled
def learn(plants: Row, grids: Row, learning: Row, spillover: Row, member: int) -> None:
    """Add one step's building to a member's experience, and set the cost that it brings in `next_learnt`."""
    for j in range(len(learning)):
        curve = learning[j]
        added = curve.outside
        curve.outside *= curve.outside_growth
        for t in range(len(grids)):
            plant = plants[t, j]
            if plant.competes:
                for n in lanes_of(member, grids[t]):
                    added += plant.added[n]
        for i in range(len(learning) if added > 0.0 else 0):
            learning[i].experience += spillover[i, j] * added
    for i in range(len(learning)):
        curve = learning[i]
        if curve.exponent != 0.0 and curve.experience != curve.initial:
            learnt = (curve.experience / curve.initial) ** -curve.exponent
            for t in range(len(grids)):
                plant, cost = plants[t, i], curve.floor_share + (1.0 - curve.floor_share) * learnt
                for n in lanes_of(member, grids[t]):
                    plant.next_learnt[n] = cost


@compiled
def invest(plant: Row, lanes: int) -> None:
    """Book the step's building at the mean of its first and last cost."""
    for n in range(lanes):
        plant.invested_this_year[n] += plant.spent[n] * 0.5 * (plant.learnt[n] + plant.next_learnt[n])
        plant.learnt[n] = plant.next_learnt[n]
