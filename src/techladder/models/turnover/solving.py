"""Sales year by year, for many members at once. A year's arrays are (member, technology, region)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.finance import annuity_factor
from techladder.models.turnover import sales
from techladder.models.turnover.reading import Market
from techladder.models.turnover.replacement import Replacement

Arrays = dict[str, Floats]  # (member, year, technology, region); the last two may have length 1
When = int | slice  # a year by its index, or all years, which then follow the member
ALL_YEARS = slice(None)


class Offer(NamedTuple):
    """What a sector has for sale in one year."""

    cost: Floats  # of ownership
    shown: Arrays  # whatever else the sector wants kept for each year
    rating: Floats | None = None  # what a `co2_limit` counts
    # (member, new, old, region): the yearly rate at which owners would scrap a working unit for one that they meet
    early: Floats | None = None


class Supply(NamedTuple):
    """A sector's costs, and the experience that they fall with."""

    first_experience: Floats
    offer: Callable[[Floats, int], Offer]  # from experience and the year
    gained: Callable[[Floats, int], Floats]  # experience, from sales and the year


def net_subsidy(market: Market, price: Floats, when: When) -> Floats:
    """Subsidy less tax on one unit. Nobody is paid to take one."""
    tax = price * market.inputs["policies.purchase_tax"][:, when]
    return np.minimum(market.inputs["policies.purchase_subsidy"][:, when] - tax, price)


def yearly_payment(market: Market, price: Floats, year: int) -> Floats:
    """The price after policies, spread over the lifetime at the buyers' own rate: equation V1."""
    rate = market.inputs["discount_rate"] + market["risk_premium"]
    annuity = annuity_factor(rate=rate, lifetime=market.fixed["lifetime"])
    return (price - net_subsidy(market, price, year)) * annuity


def log_cost(cost: Floats) -> Floats:
    return np.log(np.maximum(cost, 1e-9))


def buyers_of(market: Market, segment: list[int]) -> sales.Buyers:
    families = np.array(market.catalogue.families)[segment]
    return sales.Buyers(
        spread=market["cost_spread"][:, segment],
        crowding=market["crowding"][:, segment],
        alike=1.0 * (families[:, None] == families),
        speed=np.minimum(market["substitution_speed"], market.steps),
        seed=market["seed_share"],
        steps=market.steps,
    )


def turn_over(market: Market, members: int, supply: Supply) -> Arrays:
    """`segment_share`, `sales`, `ownership_cost`, `experience` and what the offers show.

    A sector that replaces a stock also gets `fleet`, `early_scrapping` and `kept`.
    A year's costs rest on what was made before.
    """
    shares = np.broadcast_to(market.history[-1], (members, *market.history.shape[1:]))
    experience = supply.first_experience * np.ones((members, 1, 1))
    stock = Replacement(market, members) if market.catalogue.sector.replaces_stock else None
    years = []
    for year in range(len(market.inputs.years)):
        offer, last = supply.offer(experience, year), shares
        shares = _settled(market, year, last, _chosen(market, year, last, offer), offer) if year else last
        if stock is None:
            of_all, total = shares, _given_sales(market, year)
        else:  # Early replacement stays out of `shares`, or the next year would count it again.
            of_all, total = stock.needed(year, shares, offer.early)
            of_all = _settled(market, year, last, of_all, offer) if year else of_all
        sold = of_all * total
        experience = experience + supply.gained(sold, year)
        found = {"segment_share": of_all, "sales": sold, "experience": experience, "ownership_cost": offer.cost}
        years.append(found | offer.shown | (stock.installed(year, sold) if stock else {}))
    return {name: np.stack(np.broadcast_arrays(*(each[name] for each in years)), axis=1) for name in years[0]}


def _given_sales(market: Market, year: int) -> Floats:
    """Those of each technology's whole segment."""
    growth = (1 + market.inputs["sales_growth"]) ** np.maximum(year - market.last_observed, 0)
    return market.inputs["sales"][:, year, market.catalogue.segment_of] * growth


def _chosen(market: Market, year: int, last: Floats, offer: Offer) -> Floats:
    """Shares after a year's competition. Barriers below zero stand for support, which may last: equation V2."""
    ahead = year - market.last_observed
    left = np.exp(-market["barrier_fading"] * np.maximum(ahead, 0))
    lasting = np.minimum(market["barrier"], 0.0) * market["lasting_support"]
    felt = log_cost(offer.cost) + lasting + (market["barrier"] - lasting) * left
    surprise, shares = market["surprise"] * (ahead == 1), np.empty(last.shape)
    for own in market.catalogue.segments.values():
        buyers = buyers_of(market, own)
        chosen = sales.compete(last[:, own], felt[:, own], buyers._replace(crowding=buyers.crowding * left[:, own]))
        shares[:, own] = sales.surprised(chosen, surprise[:, own]) if surprise.any() else chosen
    return shares


def _settled(market: Market, year: int, last: Floats, chosen: Floats, offer: Offer) -> Floats:
    """The shares that the rules leave, or those that are observed."""
    shares = _ruled(market, year, last, chosen, offer)
    if year > len(market.observed):
        return shares
    return np.where(np.isnan(market.observed[year - 1]), shares, market.observed[year - 1])


def _ruled(market: Market, year: int, last: Floats, chosen: Floats, offer: Offer) -> Floats:
    """Rules change the shares themselves, so competition goes on from what they leave."""
    inputs, ruled = market.inputs, np.empty(chosen.shape)
    mandates = inputs["policies.sales_mandate"][:, year]
    for segment, own in enumerate(market.catalogue.segments.values()):
        shares, end_dates = chosen[:, own], market.end_dates[year, own]
        ceiling = np.full(shares.shape, UNLIMITED)
        if (end_dates < UNLIMITED).any():
            ceiling = sales.ceilings(last[:, own], shares, end_dates, inputs.years[year])
            shares = sales.within(shares, ceiling)
        # The narrowest group goes first, since it counts towards the wider ones.
        for row, mandated in reversed(list(enumerate(market.catalogue.mandated))):
            if mandated.segment == segment and mandates[:, row].any():
                group = np.isin(own, mandated.members)[:, None]
                shares = sales.mandated(shares, group, mandates[:, [row]], ceiling)
        if offer.rating is not None:
            limit = inputs["policies.co2_limit"][:, year, [segment]]
            shares = sales.limited(shares, offer.rating[:, own], limit, ceiling)
        ruled[:, own] = shares / shares.sum(axis=1, keepdims=True)
    return ruled
