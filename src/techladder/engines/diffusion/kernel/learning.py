"""World learning with spillover: Mercure (2012), section 2.2."""

from techladder.engines.diffusion.kernel.layout import Row
from techladder.engines.diffusion.kernel.maths import compiled


@compiled
def learn(plants: Row, grids: Row, learning: Row, spillover: Row, member: int) -> None:
    """Add one step's building to a member's experience, lower its costs, and book the investment."""
    for i in range(len(learning)):
        curve = learning[i]
        added = curve.outside
        curve.outside *= curve.outside_growth
        for t in range(len(grids)):
            plant, span = plants[t, i], grids[t].span
            for n in range(member * span, (member + 1) * span):
                added += plant.added[n]
        curve.added = added
    for i in range(len(learning)):
        curve = learning[i]
        gained = 0.0
        for j in range(len(learning)):
            gained += spillover[i, j] * learning[j].added
        curve.experience += gained
        learnt = 1.0
        if curve.exponent != 0.0:
            learnt = (
                curve.floor_share + (1.0 - curve.floor_share) * (curve.experience / curve.initial) ** -curve.exponent
            )
        for t in range(len(grids)):
            plant, span = plants[t, i], grids[t].span
            for n in range(member * span, (member + 1) * span):
                plant.invested_this_year[n] += plant.spent[n] * 0.5 * (plant.learnt[n] + learnt)
                plant.learnt[n] = learnt
