"""The year-by-year run, for all members at once. Arrays are (member, technology or market, region)."""

from functools import partial

import numpy as np

from techladder.arrays import Floats
from techladder.economics.learning import experience_curve
from techladder.economics.substitution import substitution_parameter, traditional_use
from techladder.models.markets import prices
from techladder.models.markets.logit import Choice, Logit, log_of
from techladder.models.markets.network import NONE
from techladder.models.markets.prices import Levies, Parts
from techladder.models.markets.reading import Economy
from techladder.models.markets.schema import TRENDS
from techladder.models.markets.shares import Shares

_TINY = 1e-300
_UNTAXED = Levies(np.ones(()), np.ones(()), np.ones(()), np.zeros(()))
_RECORDED = ("shares", "built", "stock", "heat", "price", "offer", "ratio", "experience", "own_cost", "intake")
_FIRST = np.zeros(1, int)


def solve(economy: Economy, members: int = 1) -> dict[str, Floats]:
    """Each of `_RECORDED`, `input_use` and the `cost` before policies, as (member, year, ...)."""
    run = _Run(economy, members)
    history = [[getattr(run, name) for name in _RECORDED]]
    for year in range(1, len(economy.inputs.years)):
        run.advance(year)
        history.append([getattr(run, name) for name in _RECORDED])
    found = {name: np.array(path) for name, path in zip(_RECORDED, zip(*history, strict=True), strict=True)}
    parts = run.parts(found.pop("own_cost"), run.shock, np.ones(()))
    efficiency = run.first_efficiency * run.trends["efficiency"][:, None]
    parts = prices.with_inputs(
        run.network, parts, _UNTAXED, efficiency, partial(prices.mean_price, run.network, supply=found["stock"])
    )
    found["cost"] = prices.less_heat(run.network, parts.priced(_UNTAXED), run.heat_output)
    found["input_use"] = found["stock"] * found.pop("intake")
    return {name: np.moveaxis(array, 0, 1) for name, array in found.items()}


class _Run:
    heat: Floats
    ratio: Floats
    price: Floats
    offer: Floats

    def __init__(self, economy: Economy, members: int) -> None:
        self.economy, self.options, self.network, inputs = economy, economy.options, economy.network, economy.inputs
        network, self.shape = self.network, (members, *economy.start["start_share"].shape)
        values = self.values = {key.removeprefix("parameters."): inputs[key] for key in inputs.known}
        self.first_efficiency = np.nan_to_num(values["efficiency"], nan=1)
        self.heat_output = np.nan_to_num(values["heat_output"])
        self.trends = dict(zip(TRENDS, economy.trends, strict=True))
        derived = substitution_parameter(cost_spread=values["cost_spread"])
        steepness = (
            np.nan_to_num(np.where(np.isnan(derived), values["substitution"], derived)) * values["substitution_factor"]
        )
        exact, printed = self.options.stepping == "exact", self.options.limits == "printed"
        self.rule = Shares(network, steepness, values["asymmetry"], exact, printed)
        self._lay_levies()
        self.shock, self.shown = (
            np.moveaxis(values[f"policies.{kind}"], 0, 1) for kind in ("price_shock", "demonstration")
        )
        self.shock = self.shock * (np.arange(len(self.shock)) > 0)[:, None, None, None]
        self.final_demand, families = self._final_demand(), np.array(network.families)
        self.kin = 1.0 * (families[:, None] == families)
        self.feeds = 1.0 * (np.arange(self.shape[1])[:, None] == network.draws_on)
        self.burners = 1.0 * (np.arange(len(network.markets))[:, None] == network.burns)
        self.members = [network.members(market) for market in range(len(network.markets))]
        levels = values["ceiling"][:, 0] if economy.ceilings.names else np.zeros((1, 0, self.shape[2]))
        self.has_ceiling = economy.ceilings.counts.T @ np.isfinite(levels) > 0
        self._start()

    def _lay_levies(self) -> None:
        """The corrected form keeps taxes on emissions apart, with one lead time for a market.

        With a lead time each, a tax would for a while favour the slowest to build over the cleanest.
        """
        economy, network, printed = self.economy, self.network, self.options.is_printed
        taxes = prices.emission_taxes(economy.inputs, economy.pollution.factors, economy.pollution.pollutants.names)
        self.levies, self.markers_levies = (
            prices.lagged_levies(economy.inputs, taxes if printed else 0.0, of)
            for of in (np.arange(self.shape[1]), network.marker)
        )
        lead = prices.mean_price(network, self.values["lead_time"], economy.start["start_share"][None])
        self.taxes = None if printed or not taxes.any() else prices.lagged(taxes, lead[:, network.market])

    def _final_demand(self) -> Floats:
        network, (income, population, efficiency) = self.network, self.economy.drivers[:, :, None]
        elasticity = np.nan_to_num(self.values["income_elasticity"][:, network.marker[network.starts]])
        driven = traditional_use(income=income, population=population, efficiency=efficiency, elasticity=elasticity)
        growth = (1 + self.values["demand_growth"]) ** np.arange(len(income))[:, None, None, None]
        return np.moveaxis(self.values["demand"], 0, 1) * driven * growth

    def _start(self) -> None:
        """The start year is given. Its investment is the pace that the next year's demand and retirement call for."""
        start, values = self.economy.start, self.values
        self.shares, self.stock = np.broadcast_to(start["start_share"], self.shape), np.zeros(self.shape)
        self.room, self.claims, self.response = np.ones(self.shape), np.zeros(self.shape), np.ones(())
        self.choice = Choice(log_of(self.shares), np.zeros(self.shape), np.full(self.shape, np.inf))
        self.present = self.shares > 0
        self._follow_trends(0)
        self._invest(0, np.broadcast_to(start["start_stock"], self.shape))
        stock, heat = self.stock, self.heat
        self._invest(1, self.shares)
        self.stock, self.heat = stock, heat
        self.experience = self.first_experience = self._pooled(stock) + self.kin @ values["experience"][..., :1]
        self.first_cost, self.floor = prices.starting_costs(self.economy.inputs)
        self.own_cost = np.broadcast_to(self.first_cost, self.shape)
        self.waiting = np.where(self.shares > 0, 0.0, values["development_lag"] + values["development_delay"])
        self._price(0)
        self.last_ratio, self.first_paid = self.ratio, prices.mean_price(self.network, self.price, stock)
        self.logit = Logit(self.network, self.rule.steepness, values["asymmetry"], self.shares, self.price)

    def advance(self, year: int) -> None:
        self._follow_trends(year)
        self._price(year)
        floors = np.broadcast_to(self.shown[year], self.shape)
        if self.options.is_printed:
            self.shares = self.rule.moved(self.shares, self._change(self.ratio), self.room)
            self.shares = self.rule.at_least(self.shares, floors) if floors.any() else self.shares
        else:
            self._choose(year, floors)
        self.present = (self.shares if self.options.is_printed else self.logit.untaxed) > 0
        self.waiting = self.waiting - self.present
        self._respond()
        self._invest(year, self._following(self.shares))
        self._learn()

    def _follow_trends(self, year: int) -> None:
        limit = self.values["limit"]
        self.limit = np.where(limit < 1, np.minimum(limit * self.trends["limit"][year], 1.0), 1.0)
        self.efficiency = self.first_efficiency * self.trends["efficiency"][year]
        self.intake = np.isfinite(self.values["efficiency"]) / self.efficiency

    def _change(self, ratio: Floats) -> Floats:
        """A change of price during development is kept until the share can respond to it."""
        ready = self.waiting <= 0
        change = (ratio - self.last_ratio) * ready * self.present
        self.last_ratio = np.where(ready | ~self.present, ratio, self.last_ratio)
        return change

    def _choose(self, year: int, floors: Floats) -> None:
        network, untaxed = self.network, self.logit.untaxed
        plain = self.parts(self.own_cost, np.zeros(()), np.ones(self.shape))
        own, marker = self._priced(plain, _UNTAXED, _UNTAXED, np.zeros(()))
        ratio, tax = self._ratio(year, self._less_heat(own), marker, untaxed), np.zeros(self.shape)
        if self.taxes is not None:
            passed = prices.mean_price(network, self.taxes[year], self.stock)
            on_input = (network.burns != NONE)[:, None] * passed[:, network.burns] * self.intake
            tax = self._less_heat(self.gross + self.taxes[year] + on_input) - self.price
            self.price, self.offer = self.price + tax, self.offer + passed[:, network.market]
        above = (tax - tax[:, network.marker]) * np.isnan(self.economy.price_ratios[year])
        self.choice = self.logit.choose(
            self._change(ratio), self.ratio - ratio, above, self.waiting <= 0, floors, self.values["largest_seed"]
        )
        self.shares = self.choice.shares(network.starts, self.rule.is_marker)

    def _respond(self) -> None:
        """Demand follows the mean price of supply against the start year's. What was free then does not respond.

        Equation F6.
        """
        network = self.network
        if (elasticity := self.values["price_elasticity"][:, network.marker[network.starts]]).any():
            rise = prices.mean_price(network, self.price, self.stock) / np.maximum(self.first_paid, 1e-9)
            self.response = np.where(self.first_paid > 0, rise.clip(1 / prices.HIGHEST_RATIO), 1.0) ** -elasticity

    def parts(self, cost: Floats, shock: Floats, scarcity: Floats) -> Parts:
        """Learning lowers the cost of plant first, and then that of fuel."""
        fuel = np.minimum(self.values["fuel_cost"], cost)
        return Parts(fuel * (1 + shock), cost - fuel, scarcity)

    def _price(self, year: int) -> None:
        levies, markers = (Levies(*(path[year] for path in paths)) for paths in (self.levies, self.markers_levies))
        full, printed = self._fullness(year), self.options.is_printed
        nearness = np.minimum(full, 10) ** self.values["shadow_steepness"] * (year > 0)
        in_cost = self.options.limit_rule == "shadow"
        scarcity = 1 + self.values["shadow_height"] * nearness * in_cost
        nearness = np.minimum(nearness, 1.0) * (not printed)
        # The printed form counts as an offer what is still in development.
        self.offered = self.present & ((self.waiting <= 0) | printed)
        self.unlimited = self.offered & (self.limit == 1) & ~self.has_ceiling
        parts = self.parts(self.own_cost, self.shock[year], scarcity)
        self.gross, marker = self._priced(parts, levies, markers, nearness)
        self.price = self._less_heat(self.gross)
        self.ratio = self._ratio(year, self.price, marker, self.shares)
        offer = prices.near_limits(self.network, self.price, nearness, self.unlimited)
        self.offer = np.where(self.offered | printed, offer, np.inf)

    def _priced(self, parts: Parts, levies: Levies, markers: Levies, nearness: Floats) -> tuple[Floats, Floats]:
        """Each technology's price before any credit for heat, and its marker's."""
        network = self.network

        def sold_at(own: Floats) -> Floats:
            offers = prices.near_limits(network, own, nearness, self.unlimited) if nearness.any() else own
            return prices.selling_price(network, offers, self.offered)

        parts = prices.with_inputs(network, parts, levies, self.efficiency, sold_at)
        return parts.priced(levies), Parts(*(part[:, network.marker] for part in parts)).priced(markers)

    def _less_heat(self, gross: Floats) -> Floats:
        """At the marker's price alone, heat would earn the tax on a fuel that nobody burns any more."""
        rivals = None if self.options.is_printed else self.unlimited
        return prices.less_heat(self.network, gross, self.heat_output, rivals)

    def _ratio(self, year: int, own: Floats, marker: Floats, shares: Floats) -> Floats:
        given = self.economy.price_ratios[year]
        if (mix := self._power_mix(shares)) is not None:
            own = np.where(mix > 0, self.rule.total(mix * own), own)
        return np.where(np.isnan(given), prices.price_ratio(marker, own), given)

    def _power_mix(self, shares: Floats) -> Floats | None:
        """H16: each source's part in electrolysis is its part in investment in those sources of power."""
        draws = (self.network.draws_on != NONE)[:, None]
        if self.options.electrolysis_mix == "own" or not draws.any():
            return None
        weights = (shares[:, self.network.draws_on] + 1e-30) * draws
        return weights / np.maximum(self.rule.total(weights), _TINY)

    def _following(self, shares: Floats) -> Floats:
        mix = self._power_mix(shares)
        return shares if mix is None else np.where(mix > 0, mix * self.rule.total(shares * (mix > 0)), shares)

    def _fullness(self, year: int) -> Floats:
        """How much of its limit, or of a ceiling, each technology finds used."""
        full = (self.limit < 1) * self.stock / np.maximum(self.rule.total(self.stock), _TINY) / self.limit
        if not (ceilings := self.economy.ceilings).names:
            return np.asarray(full)
        used = ceilings.used(self.stock, self.intake) / np.maximum(self.values["ceiling"][:, year], 1e-12)
        return np.maximum(full, (ceilings.counts[..., None] * np.fmax(used, 0.0)[:, :, None]).max(axis=1))

    def _invest(self, year: int, shares: Floats) -> None:
        """The paper's equations 8 and 9, within the year. If demand falls faster than plant retires, all closes alike.

        Equation F7.
        """
        self.stock, self.built = self.stock * (1 - 1 / self.values["lifetime"]), np.zeros(self.shape)
        self.heat, self.room = np.zeros((self.shape[0], len(self.members), self.shape[2])), self.room.copy()
        final = self.final_demand[year] * self.response
        for market in self.network.order:
            own = np.s_[:, self.members[market]]
            wanted = final[:, market] + self.burners[market] @ (self.stock * self.intake)
            self.heat[:, market] = np.minimum(self.network.heat[market] @ (self.stock * self.heat_output), wanted)
            demand, standing = (wanted - self.heat[:, market])[:, None], self.stock[own].sum(axis=1, keepdims=True)
            left = self.stock[own] * (np.minimum(demand, standing) / np.maximum(standing, _TINY))
            needed = np.maximum(demand - standing, 0.0)
            self.stock[own] = left
            self.built[own] = self._build(year, market, shares[own], needed, demand) if year else shares[own] * needed
            self.stock[own] = left + self.built[own]

    def _build(self, year: int, market: int, shares: Floats, needed: Floats, demand: Floats) -> Floats:
        """What a limit or ceiling turns away goes to the others, by their odds."""
        own, ceilings, each = np.s_[:, self.members[market]], self.economy.ceilings, np.maximum(needed, 1e-12)
        odds, low, high = (part[own] for part in self.choice)

        def within(most: Floats) -> Floats:
            choice = Choice(odds, np.minimum(low, most / each), np.minimum(high, most / each))
            return needed * choice.shares(_FIRST, self.rule.is_marker[own[1]])

        most, is_limited = np.full(shares.shape, np.inf), self.limit[own] < 1
        if self.options.is_printed:
            built = self._within_printed_limits(own, shares, needed, demand, self.stock[own])
            odds = log_of(built)
        else:
            if self.options.electrolysis_mix == "power" and (self.network.draws_on[own[1]] != NONE).any():
                odds, low, high = log_of(shares), np.zeros(shares.shape), most
            most = np.where(is_limited, (self.limit[own] * demand - self.stock[own]).clip(0), most)
            built = within(most) if is_limited.any() else shares * needed
        if not ceilings.counts[:, own[1]].any():
            return built
        # Markets that build later in the year are taken to want what they did last year.
        self.claims[own], order = built + 1e-30, self.network.order
        claims = self.claims * (np.argsort(order)[self.network.market] >= order.index(market))[:, None]
        room = self.values["ceiling"][:, year] - ceilings.used(self.stock, self.intake)
        allowed = ceilings.most(room, claims, self.intake)[own]
        return within(np.minimum(most, allowed)) if (built > allowed).any() else built

    def _within_printed_limits(
        self, own: tuple[slice, slice], shares: Floats, needed: Floats, demand: Floats, left: Floats
    ) -> Floats:
        """What each builds. This also sets the S-hat of the paper's equations 10 and 11 for the next year."""
        limit, built = self.limit[own], shares * needed
        if self.options.limit_rule == "shadow" or (limit == 1).all():
            return built
        free, printed = limit == 1, self.options.limits == "printed"
        room = limit * demand - left - built * printed
        ratio = np.minimum(room, needed) / np.maximum(needed, 1e-12)
        self.room[own] = np.where(free | (needed < 1e-12), 1.0, ratio.clip(-1 if printed else 0))
        if printed:
            return built
        kept, takers = (
            np.where(free, built, np.minimum(built, room.clip(0))),
            (shares + _TINY * self.rule.is_marker[own[1]]) * free,
        )
        return kept + (built - kept).sum(axis=1, keepdims=True) * (takers / takers.sum(axis=1, keepdims=True))

    def _pooled(self, built: Floats) -> Floats:
        """Each family's sum over markets and regions, with the power plant that is built for electrolysis (E6)."""
        built = built + self.feeds @ (built * self.intake)
        return self.kin @ (built * self.values["experience_weight"]).sum(axis=2, keepdims=True)

    def _learn(self) -> None:
        """Cost falls with the family's experience: equations F1 and F10."""
        gained, exponent = self._pooled(self.built), self.values["learning_exponent"]
        self.experience = self.experience + gained
        if self.options.learning == "yearly":
            self.own_cost = self.own_cost - exponent * gained / np.maximum(self.experience, _TINY) * (
                self.own_cost - self.floor
            )
            return
        self.own_cost = experience_curve(
            experience=np.maximum(self.experience, 1e-12),
            initial_experience=np.maximum(self.first_experience, 1e-12),
            initial_cost=self.first_cost,
            learning_exponent=exponent,
            floor_cost=self.floor,
        )
