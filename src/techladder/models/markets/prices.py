"""What each technology costs its buyer, and that against its marker. Arrays end in (technology, region)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats, Indices
from techladder.economics.finance import GJ_PER_MWH, levelised_cost
from techladder.models.markets.network import NONE, MarketGraph
from techladder.study.inputs import Inputs

HIGHEST_RATIO = 20.0  # credits can take a price to zero; by this ratio every share has long stopped moving
_FREE = 1e-9


class Levies(NamedTuple):
    """Factors on the cost of fuel, of plant and of all, and USD/GJ on top."""

    fuel: Floats
    plant: Floats
    whole: Floats
    added: Floats


class Parts(NamedTuple):
    """USD/GJ, and the factor that a shadow price puts on them."""

    fuel: Floats
    plant: Floats
    scarcity: Floats

    def priced(self, levies: Levies) -> Floats:
        """USD/GJ, before any credit for heat: equation F2."""
        return (self.fuel * levies.fuel + self.plant * levies.plant) * levies.whole * self.scarcity + levies.added


def starting_costs(inputs: Inputs) -> tuple[Floats, Floats]:
    """Each technology's cost in the start year, and its floor. Levelised capital stands in for a missing plant_cost."""
    capital, factor, lifetime, given, local = (
        inputs[f"parameters.{name}"]
        for name in ("capital_cost", "capacity_factor", "lifetime", "plant_cost", "cost_factor")
    )
    built = levelised_cost(
        capital_cost=capital, capacity_factor=factor, rate=inputs["discount_rate"], lifetime=lifetime
    )
    cost = inputs["parameters.fuel_cost"] + local * np.where(np.isnan(given), built / GJ_PER_MWH, given)
    floor = inputs["parameters.floor_cost"]
    of_plant = (floor - inputs["parameters.fuel_cost"]).clip(0)
    return cost, np.minimum(floor + (local - 1) * of_plant, cost)


def emission_taxes(inputs: Inputs, factors: Floats, pollutants: list[str]) -> Floats:
    """USD/GJ on each technology's own emissions, as (member, year, ...)."""
    taxes = [inputs["policies.carbon_price"], *(inputs[f"policies.pollution_tax.{name}"] for name in pollutants[1:])]
    return sum(
        (tax * factors[:, k] / 1000 for k, tax in enumerate(taxes) if tax.any()), np.zeros(taxes[0].shape[1:])[None]
    )


def lagged_levies(inputs: Inputs, taxes: Floats | float, of: Indices) -> Levies:
    """As (year, member, ...): those on the technologies `of`, as they were one lead time before."""

    def policy(kind: str) -> Floats:
        return inputs[f"policies.{kind}"]

    added = taxes - policy("feed_in") / GJ_PER_MWH
    plant = (1 + policy("vehicle_tax")) * (1 - policy("capital_subsidy"))
    changes = (policy("fuel_tax"), plant - 1, -policy("subsidy"), added)
    late = [lagged(change[:, :, of], inputs["parameters.lead_time"]) for change in changes]
    return Levies(1 + late[0], 1 + late[1], 1 + late[2], late[3])


def lagged(path: Floats, lead: Floats) -> Floats:
    """From (member, year, ...) to (year, member, ...). The start year is untaxed, as shares respond only to change."""
    path = np.moveaxis(path, 0, 1)
    if not path.any():
        return path
    then = (np.arange(len(path))[:, None, None, None] - lead).clip(0)
    before, part = then.astype(int), then % 1
    earlier, later = (
        np.take_along_axis(path, at, 0) * (at > 0) for at in (before, (before + 1).clip(max=len(path) - 1))
    )
    return earlier + part * (later - earlier)


def with_inputs(
    network: MarketGraph, parts: Parts, levies: Levies, efficiency: Floats, sold_at: Callable[[Floats], Floats]
) -> Parts:
    """Adds power to the fuel of electrolysis, and then hydrogen to that of its users.

    `sold_at` gives each market's price from those of its technologies.
    """
    if (draws := network.draws_on != NONE).any():
        bought = parts.priced(levies)[..., network.draws_on, :].clip(0) / efficiency
        parts = parts._replace(fuel=parts.fuel + np.where(draws[:, None], bought, 0.0))
    if (burns := network.burns != NONE).any():
        bought = sold_at(parts.priced(levies))[..., network.burns, :] / efficiency
        parts = parts._replace(fuel=parts.fuel + np.where(burns[:, None], bought, 0.0))
    return parts


def selling_price(network: MarketGraph, prices: Floats, offered: Flags) -> Floats:
    """The lowest price among the technologies that are `offered` (H14). Buyers respond to this."""
    offers = np.where(offered | network.is_marker[:, None], prices, np.inf)
    return np.minimum.reduceat(offers, network.starts, axis=-2).clip(0)


def mean_price(network: MarketGraph, prices: Floats, supply: Floats) -> Floats:
    """What the supply costs to make. The marker stands in while there is none."""
    weights = supply + _FREE**2 * network.is_marker[:, None]
    return np.add.reduceat(prices * weights, network.starts, axis=-2) / np.add.reduceat(
        weights, network.starts, axis=-2
    )


def less_heat(network: MarketGraph, prices: Floats, heat_output: Floats, rivals: Flags | None = None) -> Floats:
    """Heat is worth what the marker of the market that takes it would have cost, or the cheapest of `rivals` there."""
    worth = prices[..., network.marker[network.starts], :] if rivals is None else selling_price(network, prices, rivals)
    return prices - heat_output * (network.heat.T @ worth)


def near_limits(network: MarketGraph, prices: Floats, nearness: Floats, unlimited: Flags) -> Floats:
    """The shadow price of H13: as `nearness` goes from 0 to 1, an offer rises to the lowest that has no limit."""
    lowest = np.minimum.reduceat(np.where(unlimited, prices, np.inf), network.starts, axis=-2)[..., network.market, :]
    return prices + nearness * np.where(np.isfinite(lowest), lowest - prices, 0.0).clip(0)


def price_ratio(marker: Floats, own: Floats) -> Floats:
    """The paper's equation 15, with a highest value: equation F3."""
    return np.minimum(np.maximum(marker, _FREE) / np.maximum(own, _FREE), HIGHEST_RATIO)
