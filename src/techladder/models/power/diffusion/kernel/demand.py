"""The response of demand to price."""

import numpy as np

from techladder.models.power.compiling.options import compiled
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.prices import LEAST_PRICE, LEAST_PRICE_RATIO


@compiled
def respond_to_price(grid: Row) -> None:
    """Move demand towards its level at today's price, relative to the start year's."""
    for n in range(grid.lanes):
        least = max(LEAST_PRICE_RATIO * grid.base_price[n], LEAST_PRICE)
        ratio = max(grid.price[n], least) / max(grid.base_price[n], least)
        wanted = grid.demand_elasticity[n] * np.log(ratio) - np.log(grid.demand_response[n])
        grid.demand_response[n] *= np.exp(grid.demand_adjustment[n] * wanted)
