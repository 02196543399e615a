"""What a market is given and what it finds. Power is in GW, yearly energy in mean GW, and prices in USD/MWh."""

from typing import Annotated

import numpy as np

from techladder.economics.elementwise import Value
from techladder.models.power.days.layout import PLANES, SLICES
from techladder.models.power.records import Record, Same

# A supply curve is linear between its knots. Their prices are these multiples of the node's typical offer; then come
# one at which all plant runs and one for lost load, whose prices are beyond any offer and the same everywhere.
KNOT_RATIOS = np.r_[0.0, np.geomspace(0.15, 5.0, 13)]
SCARCITY_PRICES = np.array([1e8, 2e8])
PRICED_KNOTS = len(KNOT_RATIOS)
KNOTS = PRICED_KNOTS + len(SCARCITY_PRICES)

# Numerical settings, which only decide how nearly the market is solved.
HALVINGS = 5  # of the bracket around a battery's daily cycle or a water value, before a last secant
WATER_RANGE = (0.05, 5.0)  # of the typical offer
LEAST_SLOPE = 1e-6  # of demand from one knot to the next, so that every load has one price
LOST_LOAD = 100.0  # of demand, which the last segment holds
ROUNDS_LINKED = 2  # of batteries, trade and water values in a year; a region alone needs one
LINK_RESPONSE = 0.7  # of a link's capacity: how far its flow is taken to move as a water value changes by a factor e
USUAL_WATER_VALUE = 0.5  # of the typical offer; weather that is not known draws the value towards it
WATER_INERTIA = 0.03  # of turbines' power: the same for what reservoirs carry from one year to the next


# How a technology's output is decided.
GROUPS = ("baseload", "reservoir", "solar", "wind", "flexible", "daily_storage", "seasonal_storage", "converter")
BASELOAD, RESERVOIR, SOLAR, WIND, FLEXIBLE, BATTERY, SEASONAL, CONVERTER = range(len(GROUPS))


class Bid(Record):
    """One technology's fleet in one region."""

    group: Same
    output: Value  # of plant that is not flexible, before curtailment
    available: Value  # power
    efficiency: Value  # of a store's round trip
    # Of flexible plant.
    cost: Value  # fuel and variable O&M
    contract_offer: Value  # the same as contracts and the calibrated markup make it
    levy: Value  # carbon, less any feed-in premium
    weight: Value  # its recent output
    offer: Value
    use: Annotated[Value, KNOTS]  # the part that runs at each knot


class Node(Record):
    """A region, or a neighbour outside the study, in one year."""

    # Its days, each with a mean of 1.
    demand_shape: Annotated[Value, SLICES]
    solar_shape: Annotated[Value, SLICES]
    wind_shape: Annotated[Value, SLICES]
    # The planes of its firm need, per unit of mean demand and of each kind of plant.
    need_base: Annotated[Value, PLANES]
    need_solar: Annotated[Value, PLANES]
    need_wind: Annotated[Value, PLANES]
    need_battery: Annotated[Value, PLANES]
    # Given.
    pumped: Value
    firm_imports: Value
    reservoir_slack: Value
    scarcity_price: Value
    spread: Value  # of the offers within a fleet
    lowest_water_offer: Value  # over the typical offer
    weather_spread: Value  # of turbines' power: how far dry and wet years move their output; 0 in a year that is known
    cost_level: Value  # flexible plant's fuel and variable O&M over the study's, as its trade shows them
    # What its fleets add up to.
    demand: Value
    solar: Value  # before curtailment
    wind: Value
    must_run: Value
    reservoirs: Value  # all their output
    flexible: Value  # available power
    battery: Value  # power, with pumped storage
    battery_efficiency: Value  # of a round trip
    turbines: Value  # of reservoirs and seasonal storage, beyond what must run
    inflow: Value  # what reservoirs are free to time
    electrolysis: Value  # seasonal storage's charging power
    seasonal_efficiency: Value
    supply: Annotated[Value, KNOTS]  # of flexible plant, at each knot
    typical_offer: Value
    highest_price: Value
    # What is found. The water value is also the next clearing's first guess.
    log_water_value: Value  # of the water value over the typical offer
    price: Annotated[Value, SLICES]
    load: Annotated[Value, SLICES]  # left for the supply curve, with all electrolysis; negative in surplus
    battery_output: Annotated[Value, SLICES]  # negative as it charges
    imports: Annotated[Value, SLICES]
    charging: Annotated[Value, SLICES]  # of seasonal storage
    release: Annotated[Value, SLICES]  # of reservoirs and seasonal storage
    duration: Annotated[Value, KNOTS]  # the part of the year in which the segment above each knot runs


class Link(Record):
    start: Same  # the numbers of its nodes
    end: Same
    forward: Value  # its capacity from `start` to `end`
    back: Value
    hurdle: Value  # the part by which its ends' prices must differ before its flow leaves `schedule`
    renegotiated: Value  # whether `schedule` follows the water values of its ends
    schedule: Annotated[Value, SLICES]
    flow: Annotated[Value, SLICES]  # forward; it is also the next clearing's first guess
