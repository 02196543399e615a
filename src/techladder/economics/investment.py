"""What investors are paid and what they build. The equations are numbered as in docs/diffusion.md."""

import numpy as np

from techladder.economics.elementwise import Value, clip, over, positive, toward

KWH_PER_WATT = 8.76  # in a year: USD/MWh times this, times a capacity factor, is USD/kW/yr
_LEAST_RATIO = 1e-6  # keeps a division finite


def capacity_price(spare: Value, demand: Value, peaker_cost: Value, width: Value) -> Value:
    """USD/kW/yr of firm capacity: equation 6.

    It is a new peaker's yearly cost where the reserve margin is just met, and at most twice that. `spare` is the firm
    GW beyond the margin, and `width` the part of mean `demand` over which the price about halves.
    """
    return 2.0 * peaker_cost / (1.0 + np.exp(clip(spare / (width * demand), -20.0, 20.0)))


def expected_price(today: Value, announced: Value, credibility: Value) -> Value:
    """A policy's price as investors expect it, from its announced mean over the years that they see: equation 4."""
    return toward(today, announced, credibility)


def expected_margin(last: Value, margin: Value, time: Value, windfall: Value) -> Value:
    """USD/kW/yr, smoothed over `time` years: equation 8.

    It stays within `windfall` above the latest `margin`, so building does not run on for profits that have gone.
    """
    return np.minimum(toward(last, margin, 1.0 / time), margin + windfall)


def contract_gain(strike: Value, market_price: Value, term_share: Value) -> Value:
    """USD/MWh over a plant's life from a guaranteed price, which nobody signs below the market's: equation I2."""
    return term_share * positive(strike - market_price)


def strike_price(lacking: Value, market_price: Value, term_share: Value) -> Value:
    """The guaranteed price that makes up what a plant is `lacking`, in USD/MWh over its life: equation I3."""
    return market_price + positive(lacking) / term_share


def value_over_cost(earnings: Value, yearly_cost: Value) -> Value:
    """Both in USD/kW/yr: equation 9."""
    return earnings / np.maximum(yearly_cost, 1e-9)


def usual_build_rate(capacity: Value, renewal: Value, demand_growth: Value, newcomers: Value) -> Value:
    """GW/yr where value equals cost: equation 11.

    Owners renew their fleet and keep its share as demand grows, both at rates in 1/yr, and newcomers add their own.
    """
    return capacity * (renewal + demand_growth) + newcomers


def build_multiple(ratio: Value, response: Value) -> Value:
    """The wanted build rate over the usual one, at this `ratio` of value to cost: equation 12.

    It rises with the part of a plant's value that is profit, and so never passes 1 + `response`.
    """
    return positive(1.0 + response * (1.0 - 1.0 / np.maximum(ratio, _LEAST_RATIO))) * (ratio > 0.0)


def ratio_for(multiple: Value, response: Value) -> Value:
    """The ratio of value to cost at which investors want this `multiple` of the usual rate."""
    return 1.0 / np.maximum(1.0 - (multiple - 1.0) / np.maximum(response, 1e-9), _LEAST_RATIO)


def adjusted_build_rate(last: Value, wanted: Value, rising: Value, falling: Value) -> Value:
    """GW/yr, once the part `rising` or `falling` of the gap to the wanted rate has closed: equation 13."""
    return last + rising * positive(wanted - last) - falling * positive(last - wanted)


def tendered_rate(lack: Value, years_to_spare: Value) -> Value:
    """GW/yr that close an expected `lack` of GW, by orders of this year and the `years_to_spare`: equation 14.

    It is negative where there is room to spare, so that a tender ends as gradually as the need for it.
    """
    return lack / (1.0 + positive(years_to_spare))


def highest_build_rate(last: Value, renewal: Value, growth: Value, seed: Value) -> Value:
    """GW/yr that an industry can reach from `last` year's rate, or from the `renewal` of its fleet: equation 15."""
    return np.maximum(last, renewal) * np.exp(growth) + seed


def extension_share(surplus: Value, mean_cost: Value, spread: Value) -> Value:
    """The part of plant whose longer life or restart pays: equation 22.

    `surplus` is what it earns beyond its fixed O&M, in USD/kW/yr. The yearly cost of the work differs between plants,
    evenly within the part `spread` of `mean_cost`.
    """
    return clip((surplus - (1.0 - spread) * mean_cost) / (2.0 * spread * mean_cost + _LEAST_RATIO), 0.0, 1.0)


def economic_closure(earnings: Value, fixed_om: Value, fastest: Value) -> Value:
    """The part of a fleet that closes in a year as it does not earn its fixed O&M: equation 2."""
    return fastest * clip(over(fixed_om - earnings, np.maximum(fixed_om, 1e-9)), 0.0, 1.0)
