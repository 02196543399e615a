"""What a vehicle costs to buy and to run in one year. Arrays are (member, technology, region)."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.economics.learning import experience_curve, learning_exponent
from techladder.models.turnover.reading import Market
from techladder.models.turnover.solving import Offer, Supply, When, yearly_payment

MJ_PER_LITRE = 33.5  # of petrol equivalent


class FuelPrice(NamedTuple):
    """The parts of the pump price, in USD/l."""

    fuel: Floats
    tax: Floats
    carbon: Floats


def battery_cost(market: Market, experience: Floats) -> Floats:
    first = market["battery_cost"]
    return _learnt(market, experience, first, market["battery_floor"], market["battery_learning_rate"])


def list_price(market: Market, experience: Floats) -> Floats:
    size = market["battery_size"] * market["battery_markup"]
    rest = np.maximum(market["price"] - size * market["battery_cost"], 0.0)
    rest = _learnt(market, experience, rest, market["floor_price"], market["learning_rate"])
    return rest + size * battery_cost(market, experience)


def _learnt(market: Market, experience: Floats, first: Floats, floor: Floats, rate: Floats) -> Floats:
    """Equation V11. What is below its floor already stays where it is."""
    return experience_curve(
        experience=experience,
        initial_experience=market["battery_experience"][..., :1],
        initial_cost=first,
        learning_exponent=learning_exponent(learning_rate=rate),
        floor_cost=np.minimum(floor, first),
    )


def co2_per_litre(market: Market) -> Floats:
    """In kg."""
    return market["emission_factor"] * (1 - market["biofuel_share"])


def price_before_tax(market: Market, when: When) -> Floats:
    """USD/l, of each technology's own fuel."""
    gas = market.inputs["gas_price"][:, when] * MJ_PER_LITRE / 3600
    return np.where(market.catalogue.having("gas")[:, None], gas, market.inputs["fuel_price"][:, when])


def fuel_price(market: Market, when: When) -> FuelPrice:
    inputs, duty, co2 = market.inputs, market["fuel_duty"], co2_per_litre(market)
    if isinstance(when, slice):
        duty, co2 = duty[:, None], co2[:, None]
    fuel = price_before_tax(market, when)
    pump = np.maximum(fuel + duty, 0.0) * (1 + inputs["policies.fuel_tax"][:, when])
    return FuelPrice(fuel, pump - fuel, co2 * inputs["policies.carbon_price"][:, when] / 1000)


def thrift(market: Market, year: int) -> Floats:
    """The energy use of that year's new vehicles over the start year's."""
    return (1 - market["efficiency_gain"]) ** year


def rated_co2(market: Market, year: int) -> Floats:
    """In g/km. A rating takes no account of biofuel."""
    return 10 * market["fuel_use"] * thrift(market, year) * market["emission_factor"] / market["road_factor"]


def ownership_cost(market: Market, price: Floats, year: int) -> Floats:
    """USD/km, to a buyer who expects the year's energy prices to last: equation V10."""
    yearly = yearly_payment(market, price, year)
    fuel = market["fuel_use"] * sum(fuel_price(market, year))
    power = market["electricity_use"] * market.inputs["electricity_price"][:, year] / 1000
    return yearly / market["distance"] + (fuel + power) * thrift(market, year) / 100 + market["maintenance"]


def supply(market: Market) -> Supply:
    """Every price learns with all the world's batteries."""
    outside = (market.inputs["grid_batteries"] + market.inputs["other_batteries"])[..., :1]

    def offer(experience: Floats, year: int) -> Offer:
        price, rating = list_price(market, experience), rated_co2(market, year)
        shown = {"price": price, "rating": rating, "battery_cost": battery_cost(market, experience)[..., :1]}
        return Offer(ownership_cost(market, price, year), shown, rating)

    def gained(sold: Floats, year: int) -> Floats:
        return np.asarray((sold * market["battery_size"]).sum(axis=(1, 2), keepdims=True) + outside[:, year])

    return Supply(market["battery_experience"][..., :1], offer, gained)
