"""A task's inputs by period, as arrays of (period, technology, region)."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.economics.finance import construction_factor
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days.layout import yearly_mean
from techladder.models.power.fleet import dispatch_groups, starting_fleet, starting_stores
from techladder.models.power.least_cost.periods import Life, Periods
from techladder.models.power.least_cost.program import Label
from techladder.models.power.least_cost.task import Task
from techladder.models.power.start import LEAST_OWN_DEMAND, Start, intakes

PER_BILLION = 1e-3  # GW x USD/kW, TWh x USD/MWh and Mt x USD/t are all millions
DAILY, SEASONAL = -2, -1  # the stores, among the technologies


class Frame:
    """Technologies are the generators, the converters, and the stores unless dispatch is fixed."""

    def __init__(self, task: Task) -> None:
        self.task, self.system, self.options = task, task.system, task.options
        catalogue = self.catalogue = task.system.catalogue
        self.periods = Periods(task.years, task.rate)
        self.dispatch = self.system.options.dispatch
        self.generators, self.plants = len(catalogue.generators), len(catalogue.plants)
        self.technologies = catalogue.plants if self.dispatch == "fixed" else catalogue.technologies
        count = len(self.technologies)
        self.shape = (len(self.periods), count, len(catalogue.regions))
        self.values = {name: array[:count] for name, array in self.system.values.items()}
        self.policies = {k: array[self.periods.since_start, :count] for k, array in self.system.policies.items()}
        self.start = task.shared.start if self.dispatch == "hourly" else None
        self._trade()
        self.groups = np.array([*dispatch_groups(self.system), *(t.role for t in self.technologies[self.generators :])])
        self.variable = np.isin(self.groups, ("solar", "wind"))
        self.intakes = intakes(self.system)[:count]
        self.lives = [self._life(index) for index in range(count)]
        self.planned = (np.arange(len(self.periods)) > 0)[:, None, None]
        self.weights = self.periods.weights[:, None, None] * PER_BILLION
        self._start()

    def _trade(self) -> None:
        """In TWh/yr: the start year's flows, net imports that no link carries, and the demand that they leave."""
        trade, since = self.system.trade, self.periods.since_start
        flows = {} if self.start is None else self.start.flows
        self.start_flows = np.array([yearly_mean(flows[name]) if name in flows else 0.0 for name in trade.link_names])
        self.start_flows = self.start_flows * TWH_PER_GW_YEAR
        linked = trade.by_node(-self.start_flows, self.start_flows)[: trade.regions]
        self.whole_demand = self.system.demand[since] + self.system.held_imports[since]
        self.demand = np.maximum(
            self.whole_demand - trade.net_imports[since] + linked, LEAST_OWN_DEMAND * self.whole_demand
        )
        self.unlinked = self.whole_demand - self.demand

    def _life(self, index: int) -> Life:
        ends, levels = self.task.survival.get(index, (None, None))
        return Life(self.values["lifetime"][index], ends, levels, self.values["retirement_shape"][index])

    def _start(self) -> None:
        """The start year's capacity and output, and the TWh that a GW of old and of new plant can give."""
        factor = self.values["capacity_factor"]
        if self.start is None:
            old = self._start_without_market()
        else:
            old, factor = self._start_on_days(self.start), np.minimum(factor * self.values["normal_year"], 1.0)
        flexible = (self.groups == "flexible")[:, None]
        self.old_yield, self.new_yield = (
            np.where(flexible, self.availability, own) * TWH_PER_GW_YEAR for own in (old, factor)
        )

    def _start_without_market(self) -> Floats:
        """Gives the capacity factor of the start year's plant."""
        fleet, factor, count = starting_fleet(self.system), self.values["capacity_factor"], self.generators
        others = [self.task.network.start_output, *([] if self.dispatch == "fixed" else [starting_stores(self.system)])]
        self.start_output = np.concatenate([self.system.generation, *others])
        self.start_capacity = np.concatenate(
            [fleet.capacity, self.start_output[count:] / factor[count:] / TWH_PER_GW_YEAR]
        )
        old = np.concatenate([fleet.old_factor, factor[count:]])
        self.start_available = self.start_yield = self.start_capacity * old * TWH_PER_GW_YEAR
        self.availability = np.nan_to_num(self.values["availability"], nan=1.0)
        self.availability[:count] = fleet.availability
        return old

    def _start_on_days(self, start: Start) -> Floats:
        """Gives their capacity factor in a normal year."""
        converters, made = np.s_[self.generators : self.plants], self.task.network.start_output
        self.start_output = np.concatenate([self.system.generation, made, start.stored * TWH_PER_GW_YEAR])
        self.start_capacity, self.availability = start.capacity.copy(), start.availability
        self.start_capacity[converters] = made / start.old_factor[converters] / TWH_PER_GW_YEAR
        self.start_yield = self.start_capacity * start.old_factor * TWH_PER_GW_YEAR
        self.start_available = np.maximum(start.working * start.old_factor * TWH_PER_GW_YEAR, self.start_output)
        return np.minimum(start.old_factor * self.values["normal_year"], 1.0)

    def label(self, what: str, unit: str, gives_way: int = 0, *, by_technology: bool = True) -> Label:
        names = [[technology.name for technology in self.technologies]] * by_technology
        return Label(what, unit, [self.periods.years.tolist(), *names, self.catalogue.regions.names], gives_way)

    def yearly(self, kind: str) -> Floats:
        """A policy in every single year."""
        return self.system.policies[kind][:, : self.shape[1]]

    def while_building(self, *kinds: str) -> Floats:
        """The mean of a policy, or of the greatest of several, over the years in which each period's plant is built."""
        return np.array([years.mean(axis=0) for years in self.periods.split(np.max([*map(self.yearly, kinds)], 0))])

    @cached_property
    def banned(self) -> Flags:
        return self.while_building("ban", "phase_out") >= 0.5

    @cached_property
    def paid(self) -> Floats:
        """The part of capital cost that no subsidy covers."""
        return 1 - self.while_building("capital_subsidy")

    @cached_property
    def held_down(self) -> Flags:
        """Where a policy may force plant to close."""
        capped = np.minimum(self.policies["capacity_cap"], self.policies["max_share"]) < UNLIMITED
        return capped | (self.policies["phase_out"] > 0)

    @cached_property
    def may_close(self) -> Flags:
        return np.logical_or.accumulate(self.held_down, axis=0) | (not self.options.must_run)

    @cached_property
    def standing(self) -> Floats:
        """As (vintage, period, technology, region): what stands of each GW that is built."""
        return np.stack([life.standing(self.periods) for life in self.lives], axis=2)

    @cached_property
    def standing_when_new(self) -> Floats:
        """What stands of each GW at the end of its own period."""
        return np.einsum("pptr->ptr", self.standing)

    @cached_property
    def inherited(self) -> Floats:
        vintages, stock = self.task.vintages, self.system.stock
        fastest = np.nan_to_num(
            self.values["fastest_closure"][0], nan=1.0
        )  # so that very old plant does not go at once
        left = [
            life.inherited(self.periods, *vintages[i]) if i in vintages else life.inherited_evenly(self.periods)
            for i, life in enumerate(replace(each, fastest=fastest) for each in self.lives)
        ]
        aged = np.zeros(self.system.values["lifetime"].shape, bool)
        aged[stock.cohorts.technology, stock.cohorts.region] = True
        by_age = stock.standing(self.system.values, self.periods.years.tolist())[:, : self.shape[1]]
        return np.where(aged[: self.shape[1]], by_age, np.stack(left, axis=1)) * self.start_capacity

    @cached_property
    def interest(self) -> Floats:
        if not self.system.options.construction_interest:
            return np.ones(self.shape[1:])
        return construction_factor(rate=self.values["discount_rate"], lead_time=self.values["lead_time"])

    @cached_property
    def rent(self) -> Floats:
        """The yearly payment on what still stands that repays 1 of overnight cost, at the plant's own rate."""
        rates = self.values["discount_rate"]
        return self.interest / np.array(
            [life.whole_service(rate) for life, rate in zip(self.lives, rates, strict=True)]
        )

    @cached_property
    def capital_charge(self) -> Floats:
        """Present value, in billions, of building a GW at 1 USD/kW. With salvage, rent stops at the horizon.

        Equation L3.
        """
        if self.options.salvage:
            service = np.einsum("s,vstr->vtr", self.periods.weights, self.standing)
        else:
            whole = np.array([life.whole_service(self.periods.rate) for life in self.lives])
            service = self.periods.discount[:, None, None] * whole
        return self.rent * service * self.paid * PER_BILLION

    @cached_property
    def fuel_cost(self) -> Floats:
        """USD for each MWh of output, before any rise along a supply curve."""
        prices = np.pad(self.system.fuel_prices[self.periods.since_start], ((0, 0), (0, 1), (0, 0)))
        bought = [(t.resource or 0) if self.catalogue.burns(t) else -1 for t in self.technologies]
        return self.values["fuel_cost"] + prices[:, bought] * self.intakes

    def running_cost(self, fuel_cost: Floats) -> Floats:
        """USD/MWh, with taxes and support."""
        levies = fuel_cost * self.policies["fuel_tax"] + self.values["emission_factor"] * self.policies["carbon_price"]
        return self.values["variable_om"] + fuel_cost + levies - self.policies["feed_in"]
