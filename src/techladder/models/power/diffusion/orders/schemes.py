"""What support for new plant costs: each vintage is paid for its term. Arrays are (year, technology, region)."""

from functools import cached_property

import numpy as np

from techladder.arrays import Floats
from techladder.economics import investment
from techladder.economics.elementwise import over, part_of
from techladder.economics.survival import wear
from techladder.models.power.accounts import Payment
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.orders.investors import paid_hours, yearly_cost
from techladder.models.power.diffusion.orders.signals import interest_saved, term_of, term_share
from techladder.models.power.diffusion.orders.state import Plant
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.market.nodes import FLEXIBLE
from techladder.models.power.policies import TARGET


class Schemes:
    """A vintage makes its part of the fleet's output, by capacity: equation I5. Money is in million USD/yr."""

    def __init__(self, setup: Setup, plants: dict[str, Floats], capture_price: Floats) -> None:
        self.setup, self.system, self.plants, self.values = setup, setup.system, plants, setup.system.values
        self.policies, self.ages = setup.system.policies, np.arange(len(setup.system.years))
        self.output = plants["generation"] * TWH_PER_GW_YEAR
        self.sales = capture_price * (plants["generation"] + plants["unused"]) * TWH_PER_GW_YEAR

    def payments(self) -> list[Payment]:
        plants, policies, found = self.plants, self.policies, []
        auctioned = self._on_arrival(self.awarded)
        if policies["auction"].any():
            found.append(self._paid("auction", self.awarded, self.strike_price, settled=True, ordered=True))
        if policies["contract"].any():
            # Plant signs as it opens, unless the market offered more the year before.
            signs = (policies["contract"] > 0) & (policies["contract"] >= np.roll(plants["market_price"], 1, axis=0))
            signed = (plants["arrived"] - auctioned).clip(0) * signs
            found.append(self._paid("contract", signed, policies["contract"], settled=True))
        if (credit := policies["production_credit"]).any():
            found.append(self._paid("production_credit", plants["arrived"] * (credit > 0), credit))
        if (premium := policies.get("premium")) is not None:
            flexible = (self.setup.central.start.groups == FLEXIBLE)[:, None]
            on_orders = premium * ~flexible
            found.append(self._paid(TARGET.name, plants["orders"] * (on_orders > 0), on_orders, ordered=True))
            on_all = premium * flexible * self.output
            found.append(self._payment(on_all, on_all * policies[f"{TARGET.name}_by_consumers"], 1.0))
        return [*found, self._cheap_loans()] if policies["concessional_finance"].any() else found

    @cached_property
    def awarded(self) -> Floats:
        """GW of each year's orders."""
        return np.minimum(self.policies["auction"], self.plants["orders"])

    @cached_property
    def strike_price(self) -> Floats:
        """USD/MWh at which investors want the auction's volume, and at least break even: equation I3."""
        if not self.policies["auction"].any():
            return np.zeros_like(self.output)
        plant = Plant()
        vars(plant).update(self.values | self.plants, group=self.setup.central.start.groups[:, None])
        ratio = investment.ratio_for(over(self.policies["auction"], plant.usual_rate), plant.price_response)
        lacking = (np.clip(ratio, 1, 1 + self.values["auction_markup"]) - plant.value_over_cost) * yearly_cost(plant)
        # Winners give up any other contract.
        forgone = investment.contract_gain(plant.contract_on_arrival, plant.market_price, plant.contract_share)
        lacking = lacking / paid_hours(plant) + forgone
        strike = investment.strike_price(lacking, plant.market_price, term_share(self.system, "auction"))
        return np.asarray(strike * (self.awarded > 0))

    def _paid(
        self, kind: str, capacity: Floats, rate: Floats, *, settled: bool = False, ordered: bool = False
    ) -> Payment:
        """`capacity` is by the year that it opens, or is `ordered`. A `settled` rate is paid less market sales."""
        by_consumers, term = self.policies[f"{kind}_by_consumers"], term_of(self.system, kind)
        parts = [
            self._covered(capacity * each, term, ordered) for each in (1.0, rate, by_consumers, rate * by_consumers)
        ]
        covered, rated, of_consumers, rated_of_consumers = parts
        paid = rated * self.output - settled * covered * self.sales
        return self._payment(paid, rated_of_consumers * self.output - settled * of_consumers * self.sales, covered)

    def _payment(self, paid: Floats, by_consumers: Floats, covered: Floats | float) -> Payment:
        """It lowers the average cost only by what the plant's sales leave of its cost: equation I8."""
        plants, policies = self.plants, self.policies
        running = plants["spot_cost"] + self.values["emission_factor"] * policies["carbon_price"] - policies["feed_in"]
        capital = plants["fixed_cost"] - self.values["fixed_om"] * plants["learnt"]
        cost = (plants["fixed_cost"] - capital * plants["subsidised"]) * plants["working"] + running * self.output
        return Payment(paid, by_consumers, np.minimum(paid, covered * (cost - self.sales).clip(0)))

    def _cheap_loans(self) -> Payment:
        """The lender forgoes the interest, whether or not the plant runs."""
        values, policies = self.values, self.policies
        charge = self.system.capital_charge
        borrowed = self.plants["invested"] * (1 - policies["capital_subsidy"]) * (self.ages > 0)[:, None, None]
        saved = borrowed * charge * interest_saved(self.system, policies["concessional_finance"])
        term = np.minimum(term_of(self.system, "concessional_finance"), values["lifetime"])
        paid, levied = (
            self._in_term(saved * each, term, 1.0) for each in (1, policies["concessional_finance_by_consumers"])
        )
        return Payment(paid, levied, paid)

    def _covered(self, capacity: Floats, term: Floats, ordered: bool) -> Floats:
        """The part of the working fleet that is within its term, weighted as `capacity` is."""
        if ordered:
            capacity, term = (
                self._on_arrival(capacity),
                over(self._on_arrival(capacity * term), self._on_arrival(capacity)),
            )
        standing = self._in_term(capacity * (self.ages > 0)[:, None, None], term, self._survival)
        return np.asarray(over(standing * self._not_closed, self.plants["working"]))

    def _in_term(self, amounts: Floats, term: Floats, left: Floats | float) -> Floats:
        """Sums each vintage over the years that it is supported, from the middle of its first."""
        found, left = np.zeros_like(amounts), np.broadcast_to(left, amounts.shape)
        for age in self.ages:
            vintages = np.s_[: len(found) - age]
            part = np.clip(term[vintages] - max(age - 0.5, 0), 0, 1 if age else 0.5)
            found[age:] += amounts[vintages] * part * left[age]
        return found

    @cached_property
    def _survival(self) -> Floats:
        life, shape = self.values["lifetime"], self.values["retirement_shape"]
        return np.exp(-wear(age=self.ages[:, None, None], lifetime=life, shape=shape))

    @cached_property
    def _not_closed(self) -> Floats:
        """What early closures leave of plant that has opened since the start."""
        opened = self.plants["arrived"] * (self.ages > 0)[:, None, None]
        return np.asarray(
            part_of(self.plants["working"], self._in_term(opened, np.full(opened.shape, np.inf), self._survival))
        )

    def _on_arrival(self, ordered: Floats) -> Floats:
        lead, found = np.maximum(self.values["lead_time"], 1.0), np.zeros_like(ordered)
        for wait in range(1, min(int(np.ceil(lead.max())), len(found) - 1) + 1):
            found[wait:] += ordered[:-wait] * (1 - np.abs(wait - lead)).clip(0)
        return found * (1 - self.policies["phase_out"])
