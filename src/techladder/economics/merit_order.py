"""How plant offers into a power market. The equations are numbered as in docs/market.md."""

import numpy as np

from techladder.economics.elementwise import Value, clip, over


def fleet_use(price: Value, offer: Value, levy: Value, spread: Value) -> Value:
    """The part of a fleet's available capacity that runs at `price`: equation M1.

    Its plants' offers are log-logistic around `offer`, with the scale `spread`. All pay the same `levy`, which is
    carbon less any feed-in premium. Prices are in USD/MWh.
    """
    return 1.0 / (1.0 + clip((price - levy) / offer, 1e-3, 1e3) ** (-1.0 / spread))


def hurdle_ratio(hurdle: Value, water_value: Value, lowest_water_offer: Value) -> Value:
    """The buyer's price over the seller's at which a link carries more than its schedule: equation M6.

    It falls to 1 as the seller's water is worth less than it is offered at, and so would be spilled.
    """
    return np.maximum((1.0 + hurdle) * np.minimum(water_value / np.maximum(lowest_water_offer, 1e-9), 1.0), 1.0)


def contracted_exports(fall: Value, turbines: Value, reach: Value, hydro_share: Value) -> Value:
    """New contracts for each GW of a region's links, as the logarithm of its water value has this `fall`: equation M6a.

    `reach` is the capacity of all those links, and `hydro_share` the part of its demand that reservoirs could meet.
    """
    return fall * hydro_share * over(turbines, turbines + reach)


def surplus_borne(joint: Value, own: Value, other: Value) -> Value:
    """A market's part of the `joint` surplus that it has with a coupled one, by their wind and solar output."""
    return joint * own / (own + other)


def must_run_following(must_run: Value, demand: Value, lowest_demand: Value) -> Value:
    """The least part of must-run output that has to follow demand, so that it never passes it: equation M4a.

    `must_run` and `demand` are means in GW, and `lowest_demand` is a multiple of that mean.
    """
    return clip(over(must_run - lowest_demand * demand, must_run * (1.0 - lowest_demand)), 0.0, 1.0)
