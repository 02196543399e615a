"""What any sector exchanges with the power sector: its demand, and the cost and carbon of electricity."""

from typing import TYPE_CHECKING

import numpy as np

from techladder.arrays import Floats
from techladder.models.exchange import Flows, by_year_and_region
from techladder.models.turnover.reading import Market

if TYPE_CHECKING:
    import xarray as xr

GIVES, TAKES = ("electricity_use", "added_demand"), ("power_price", "grid_intensity")


def demand(market: Market, data: "xr.Dataset", years: int, timing: dict[str, Floats | float]) -> dict[str, Floats]:
    """Equations C1 and C2. `timing` has the part of the sector's demand that each quantity with a shape stands for.

    The first year's demand for power is observed, so it holds all that the sector then uses.
    """
    use, with_losses = by_year_and_region(data.electricity_use)[-years:], 1 / (1 - market["grid_losses"][0, 0])
    added = (use - (use[0] if market.counted is None else market.counted[-years:])) * with_losses
    added[0] = 0.0
    timed = {name: part * (use - use[0]) * with_losses for name, part in timing.items()}
    return {"electricity_use": use, "added_demand": added, **timed}


def supplied(market: Market, pool: Flows) -> dict[str, Floats]:
    """Owners pay their own tariff, plus the change in the cost of power since the start year."""
    tariff, change = market.inputs["electricity_price"], pool["power_price"]
    price = np.maximum(tariff[0, -len(change) :, 0] + change, 0.0)
    return {
        "electricity_price": ending_with(tariff, price),
        "grid_intensity": ending_with(market.inputs["grid_intensity"], pool["grid_intensity"]),
    }


def ending_with(driver: Floats, last_years: Floats) -> Floats:
    """A driver with new values in the coupled years."""
    changed = driver.copy()
    changed[0, -len(last_years) :, 0] = last_years.reshape(len(last_years), -1)
    return changed


def notices(market: Market) -> list[str]:
    if market.counted is not None:
        return []
    return [
        f"{market.scenario}: without the table counted_electricity, power demand is taken to hold only what the "
        f"{market.catalogue.sector.noun}s used in the start year. If its growth includes more, that is counted twice."
    ]
