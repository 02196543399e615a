"""What a heater costs to buy and to run in one year. Arrays are (member, technology, region)."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.economics.learning import experience_curve, learning_exponent
from techladder.models.heat.schema import PRICES, PUMP
from techladder.models.turnover.reading import Market
from techladder.models.turnover.solving import Offer, Supply, When, log_cost, net_subsidy, yearly_payment


class EnergyPrice(NamedTuple):
    """The parts of what a household pays, in USD/MWh."""

    energy: Floats
    tax: Floats
    carbon: Floats


def energy_price(market: Market, when: When) -> EnergyPrice:
    inputs, duty, co2 = market.inputs, market["fuel_duty"], market["emission_factor"]
    if isinstance(when, slice):
        duty, co2 = duty[:, None], co2[:, None]
    energy = np.concatenate(np.broadcast_arrays(*(inputs[PRICES[own]][:, when] for own in market.catalogue.types)), -2)
    paid = np.maximum(energy + duty, 0.0) * (1 + inputs["policies.fuel_tax"][:, when])
    return EnergyPrice(energy, paid - energy, co2 * inputs["policies.carbon_price"][:, when])


def list_price(market: Market, experience: Floats) -> Floats:
    """As equation V11, in the experience of heat pumps."""
    return experience_curve(
        experience=experience,
        initial_experience=market["pump_experience"][..., :1],
        initial_cost=market["price"],
        learning_exponent=learning_exponent(learning_rate=market["learning_rate"]),
        floor_cost=np.minimum(market["floor_price"], market["price"]),
    )


def running_cost(market: Market, year: int) -> Floats:
    """USD/MWh of heat: equation H1."""
    return sum(energy_price(market, year)) / market["efficiency"] + 1000 * market["maintenance"] / market["hours"]


def early_replacement(market: Market, price: Floats, running: Floats, year: int) -> Floats:
    """The yearly rate at which owners scrap a working heater for one that they meet: equation H2.

    As (member, new, old, region).
    """
    from scipy.special import ndtr  # slow to import, and every command imports this module

    repaid = 1000 * (price - net_subsidy(market, price, year)) / (market["payback"] * market["hours"])
    new, old = (log_cost(cost) + market["barrier"] for cost in (running + repaid, running))
    spread = market["cost_spread"]
    saves = ndtr((old[:, None] - new[:, :, None]) / np.hypot(spread[:, None], spread[:, :, None]))
    looks = np.clip(1 / market["payback"] - 1 / market.fixed["lifetime"], 0.0, 1.0)
    return np.asarray(saves * looks[:, None] * (1 - np.eye(price.shape[1]))[..., None])


def supply(market: Market) -> Supply:
    pumps = market.catalogue.having(PUMP)

    def offer(experience: Floats, year: int) -> Offer:
        price, running = list_price(market, experience), running_cost(market, year)
        cost = 1000 * yearly_payment(market, price, year) / market["hours"] + running
        of_pumps = price[:, pumps].sum(axis=1, keepdims=True).mean(axis=2, keepdims=True) / max(pumps.sum(), 1)
        return Offer(
            cost, {"price": price, "pump_price": of_pumps}, early=early_replacement(market, price, running, year)
        )

    def gained(sold: Floats, year: int) -> Floats:
        outside = market.inputs["other_pumps"][:, year, :, :1]
        return np.asarray(sold[:, pumps].sum(axis=(1, 2), keepdims=True) + outside)

    return Supply(market["pump_experience"][..., :1], offer, gained)
