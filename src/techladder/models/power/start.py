"""The start year on its days, such that the market gives the observed generation and net imports.

Both engines begin from it. docs/market.md describes what is fitted.
"""

from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.elementwise import over, toward
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days.layout import PLANE_TERMS, SERIES, SLICES, Days, yearly_mean
from techladder.models.power.market import offers
from techladder.models.power.market.adequacy import firm_capacity, firm_need
from techladder.models.power.market.borders import firm_link_imports, neighbour_markets
from techladder.models.power.market.clearing import clear, net_load
from techladder.models.power.market.nodes import BATTERY, FLEXIBLE, GROUPS, Bid, Link, Node
from techladder.models.power.market.outcome import energy_of
from techladder.models.power.records import fields
from techladder.models.power.system import PowerSystem
from techladder.study.reader import Readings

# Numerical settings of the fit.
_ROUNDS_ALONE, _ROUNDS_LINKED, _SETTLING = 16, 50, 8
_ROUNDS_PER_RAISE, _SCHEDULE_ROUNDS = 3, 200
_WIDEST_MARKUP, _WIDEST_LEVEL, _MOST_RAISED = 30.0, 4.0, 2.0
LEAST_OWN_DEMAND = 0.01  # of demand, which a region keeps however it shrinks below its imports from outside the links


@dataclass(frozen=True)
class Start:
    """Arrays of (technology, region), stores included, and then of (region,). Energy is in mean GW."""

    groups: Indices  # (technology,), in `GROUPS`
    capacity: Floats  # at the end of the year
    working: Floats  # over the year
    added: Floats
    generation: Floats
    old_factor: Floats  # before curtailment
    availability: Floats
    markup: Floats  # of flexible plant's offers over its cost
    days: Days  # with demand flattened, if the observed plant could not otherwise have served it
    unlinked: Floats  # net imports that no link carries
    implied_imports: Floats  # firm capacity that the region lacks, and evidently has from elsewhere
    cost_level: Floats  # of flexible plant, over the study's
    log_water_value: Floats
    flows: dict[str, Floats]  # by the name of each link that stands
    stored: Floats  # (store, region): what each discharges


@dataclass
class Shared:
    """The start year of all scenarios that have one fleet. It is worked out once, from the first of them."""

    system: PowerSystem
    _start: Start | None = None

    @classmethod
    def of(cls, system: PowerSystem, readings: Readings) -> "Shared":
        known = readings.setdefault(cls, [])
        if not any(each.system.has_fleet_of(system) for each in known):
            known.append(cls(system))
        return next(each for each in known if each.system.has_fleet_of(system))

    @property
    def start(self) -> Start:
        self._start = self._start or _Fit(self.system).run()
        return self._start


def groups_of(system: PowerSystem) -> Indices:
    listed = system.catalogue.technologies
    names = [t.role if t.role != "variable" else "solar" if t.fuel == "solar" else "wind" for t in listed]
    return np.array([GROUPS.index(name) for name in names])


def intakes(system: PowerSystem) -> Floats:
    """Resource used for each unit of output, by technology and region."""
    burns = np.array([system.catalogue.burns(technology) for technology in system.catalogue.technologies])
    return np.where(burns[:, None], 1 / system.values["efficiency"], 1.0)


def contract_share(system: PowerSystem) -> Floats:
    """The part of a change in a fuel's price that contracts pass on in a year."""
    return np.asarray(-np.expm1(-1 / np.maximum(system.values["price_memory"], 1e-6)))


def contracted_before(system: PowerSystem) -> Floats:
    """The price of each resource that contracts held in the year before the start."""
    held = system.earlier_fuel_prices[0]
    for prices in system.earlier_fuel_prices[1:]:
        held = toward(held, prices, contract_share(system))
    return held


def observed_fleet(system: PowerSystem) -> tuple[Floats, Floats, Floats, Floats]:
    """Capacity at the year's end and over it, additions, and generation in mean GW. New plant runs for half."""
    count, factor = len(system.generation), system.values["capacity_factor"]
    generation, given = np.zeros((2, *factor.shape))
    generation[:count], given[:count] = system.generation / TWH_PER_GW_YEAR, system.capacity
    given[len(system.catalogue.plants) :] = np.nan_to_num(system.stock.stores)
    added = np.nan_to_num(system.stock.additions[-1])
    capacity = np.where(np.isnan(given), generation / factor + added / 2, given)
    capacity[:count] *= generation[:count] > 0
    added = np.minimum(added, capacity)
    return capacity, np.maximum(capacity - added / 2, np.minimum(generation, capacity)), added, generation


def node_fields(days: Days) -> dict[str, Floats]:
    """The fields of `Node` that a grid's days set."""
    shapes = {f"{name}_shape": shape for name, shape in zip(SERIES, days.shapes, strict=True)}
    terms = (name.replace("storage", "battery") for name in PLANE_TERMS)
    return shapes | {f"need_{name}": planes for name, planes in zip(terms, days.planes, strict=True)}


def market_settings(values: dict[str, Floats]) -> dict[str, Floats]:
    """The fields of `Node` that parameters set, as ([member,] region)."""
    names = {name: name for name in ("reservoir_slack", "scarcity_price", "lowest_water_offer")}
    return {field: values[name][..., 0, :] for field, name in (names | {"spread": "offer_spread"}).items()}


class _Fit:
    """Clears the market again and again, and after each round moves what is fitted towards the observations."""

    def __init__(self, system: PowerSystem) -> None:
        assert system.grids is not None
        self.system, self.values, self.trade, self.days = system, system.values, system.trade, system.grids.days
        self.groups, self.regions = groups_of(system), system.trade.regions
        self.flexible = (self.groups == FLEXIBLE)[:, None]
        self.capacity, self.working, self.added, self.generation = observed_fleet(system)
        self.observed_factor = np.where(
            self.generation > 0, over(self.generation, self.working), self.values["capacity_factor"]
        )
        self.old_factor, self.markup = self.observed_factor, np.ones_like(self.capacity)
        self.net_imports = self.trade.net_imports[0] / TWH_PER_GW_YEAR
        self.demand = self.generation.sum(axis=0) + self.net_imports
        # A link on whose ends no trade is observed carries none in the start year.
        observed = np.r_[self.trade.observed, np.zeros(len(self.trade.neighbour_grids), bool)]
        self.standing = np.flatnonzero(self.trade.capacity[0].any(axis=1) & observed[self.trade.ends].any(axis=1))
        self.links = [self._link(number) for number in self.standing.tolist()]
        capacity = self.trade.capacity[0] * np.isin(np.arange(len(self.trade.ends)), self.standing)[:, None]
        self.inlet = self.trade.by_node(capacity[:, 1], capacity[:, 0])[: self.regions]
        self.reach = self.trade.by_node(*[capacity.mean(axis=1)] * 2)[: self.regions]
        self.coupled = self.trade.by_node(*[capacity.mean(axis=1) * (self.trade.hurdles == 0)] * 2)[: self.regions]
        self.unlinked = self._schedule()
        self.node, self.outside = Node.zeros(self.regions), self._neighbours()
        vars(self.node).update(node_fields(self.days) | market_settings(self.values))
        self.node.pumped, self.node.cost_level = system.stock.pumped[0], np.ones(self.regions)
        self.bids = [Bid.zeros(self.regions) for _ in self.groups]
        self.cost, self.contract_cost, self.levy = self._costs()

    def run(self) -> Start:
        self._flatten()
        rounds = _ROUNDS_LINKED if self.links else _ROUNDS_ALONE
        for done in range(rounds + _SETTLING * bool(self.links)):
            self._clear()
            self._fit_markups()
            if done % _ROUNDS_PER_RAISE == 0:
                self._raise_for_curtailment()
            self._fit_borders(settling=done >= rounds)
        self._clear()
        node, energy = self.node, energy_of(self.node)
        node.firm_imports = firm_link_imports(self.trade, self.demand[None], self.values)[0]
        lack = (1 + self.values["reserve_margin"][0]) * firm_need(node) - firm_capacity(node)
        names = [self.trade.link_names[number] for number in self.standing]
        return Start(
            groups=self.groups,
            capacity=self.capacity,
            working=self.working,
            added=self.added,
            generation=self.generation,
            old_factor=self.old_factor,
            availability=self.availability,
            markup=self.markup,
            days=self.days,
            unlinked=self.net_imports - energy.imports,
            implied_imports=lack.clip(0),
            cost_level=node.cost_level,
            log_water_value=node.log_water_value,
            flows={name: link.flow for name, link in zip(names, self.links, strict=True)},
            stored=np.array([energy.battery_output, energy.seasonal_output * (self.working[-1] > 0)]),
        )

    @property
    def availability(self) -> Floats:
        stated = np.where((self.groups == BATTERY)[:, None], 1.0, np.nan_to_num(self.values["availability"], nan=1.0))
        runs = (self.groups < BATTERY)[:, None]
        return np.maximum(stated, np.minimum(runs * self.old_factor / self.values["highest_use"], 1.0))

    def _link(self, number: int) -> Link:
        link = Link()
        (link.start, link.end), (link.forward, link.back) = self.trade.ends[number], self.trade.capacity[0, number]
        link.flow, link.schedule, link.hurdle = np.zeros(SLICES), np.zeros(SLICES), self.trade.hurdles[number]
        link.renegotiated = 0.0
        return link

    def _schedule(self) -> Floats:
        """Gives each link a steady flow with which they carry the observed net imports, as nearly as they can.

        What they cannot carry is returned. A link with a hurdle keeps its flow as its schedule.
        """
        lacking = [*self.net_imports.tolist(), *[0.0] * len(self.trade.neighbour_grids)]
        # Large regions take up what does not add up, and neighbours all of it.
        weights = [*(1 / self.demand).tolist(), *[0.0] * len(self.trade.neighbour_grids)]
        flows = [0.0] * len(self.links)
        for _ in range(_SCHEDULE_ROUNDS):
            for n, link in enumerate(self.links):
                start, end = int(link.start), int(link.end)
                change = (weights[end] * lacking[end] - weights[start] * lacking[start]) / (
                    weights[end] + weights[start]
                )
                change = min(max(flows[n] + change / 2, -link.back), link.forward) - flows[n]
                flows[n], lacking[start], lacking[end] = (
                    flows[n] + change,
                    lacking[start] + change,
                    lacking[end] - change,
                )
        for link, flow in zip(self.links, flows, strict=True):
            link.flow = link.schedule = np.full(SLICES, flow)
        return np.array(lacking[: self.regions])

    def _neighbours(self) -> Node:
        node = Node.zeros(len(self.trade.neighbour_grids))
        fixed, yearly = neighbour_markets(self.trade)
        vars(node).update(fixed | {name: path[0] for name, path in yearly.items()})
        return node

    def _costs(self) -> tuple[Floats, Floats, Floats]:
        """Fuel and variable O&M at this year's prices and at those of contracts, and carbon less feed-in."""
        system, values = self.system, self.values
        policies = {name: array[0] for name, array in system.shared_policies.items()}
        bought = [-1 if t.resource is None else t.resource for t in system.catalogue.technologies]

        def cost(prices: Floats) -> Floats:
            paid = np.minimum(np.pad(prices, ((0, 1), (0, 0)))[bought], policies["fuel_price_cap"])
            fuel = values["fuel_cost"] + paid * intakes(system)
            return np.maximum(values["variable_om"] + fuel * (1 + policies["fuel_tax"]), offers.LEAST_OFFER)

        contracted = toward(contracted_before(system), system.fuel_prices[0], contract_share(system))
        levy = values["emission_factor"] * policies["carbon_price"] - policies["feed_in"]
        return cost(system.fuel_prices[0]), cost(contracted), levy

    def _gather(self) -> None:
        available = self.working * self.availability
        for i, bid in enumerate(self.bids):
            bid.group, bid.efficiency = self.groups[i], self.values["efficiency"][i]
            bid.output, bid.available = self.working[i] * self.old_factor[i], available[i]
            bid.cost, bid.levy, bid.weight = self.cost[i], self.levy[i], self.generation[i]
            bid.contract_offer = self.contract_cost[i] * self.markup[i]
        self.node.demand = np.maximum(self.demand - self.unlinked, LEAST_OWN_DEMAND * self.demand)
        offers.gather(self.node, self.bids)

    def _clear(self) -> None:
        self._gather()
        offers.make_offers(self.node, self.bids)
        whole = Node.joined([self.node, self.outside])
        clear(whole, self.links, rounds=1)
        vars(self.node).update({name: getattr(whole, name)[..., : self.regions] for name in fields(Node)})

    def _flatten(self) -> None:
        """By the least part with which the fleet and its links serve every step of the days."""
        self._gather()
        node = self.node
        served = self.values["highest_use"][0] * (node.flexible + node.turbines)
        served = served + np.maximum(self.values["link_credit"][0] * self.inlet, self.net_imports - self.unlinked)
        above_mean = node.demand * (node.demand_shape - 1)
        needed = over(net_load(node) - served, above_mean) * (above_mean > 0.02 * node.demand)
        part, (shapes, planes) = needed.max(axis=0).clip(0, 0.99), (self.days.shapes.copy(), self.days.planes.copy())
        shapes[0] = toward(shapes[0], 1.0, part)
        planes[0] = toward(planes[0], np.minimum(planes[0], 1.0), part)
        self.days = replace(self.days, shapes=shapes, planes=planes)
        vars(node).update(node_fields(self.days))

    def _fit_markups(self) -> None:
        """Each flexible fleet gets its observed part of what they make together: equation M16."""
        available, observed = self.working * self.availability * self.flexible, self.generation * self.flexible
        made = np.array([bid.available * offers.yearly_use(self.node, bid) for bid in self.bids])
        made *= over(observed.sum(axis=0), made.sum(axis=0))

        def log_odds(output: Floats) -> Floats:
            use = over(output, available).clip(1e-4, 1 - 1e-4)
            return np.asarray(np.log(use / (1 - use)))

        runs = (observed > 0) & (made.sum(axis=0) > 0)
        markup = self.markup * np.exp(self.values["offer_spread"] * (log_odds(made) - log_odds(observed)).clip(-2, 2))
        costs = observed * self.contract_cost
        markup *= over(costs.sum(axis=0), (costs * markup).sum(axis=0))
        self.markup = np.where(runs, markup.clip(1 / _WIDEST_MARKUP, _WIDEST_MARKUP), self.markup)

    def _raise_for_curtailment(self) -> None:
        """Plant that is not flexible offers as much as delivers its observed output."""
        energy = energy_of(self.node)
        for i in np.flatnonzero((self.groups < FLEXIBLE) & self.generation.any(axis=1)):
            kept = over(offers.delivered(self.node, self.bids[i], energy), self.bids[i].output)
            raised = self.observed_factor[i] / np.maximum(kept, 1 / _MOST_RAISED)
            raised = np.minimum(raised, np.maximum(self.observed_factor[i], 1.0))
            self.old_factor = np.where(
                (np.arange(len(self.groups)) == i)[:, None] & (self.generation > 0), raised, self.old_factor
            )

    def _fit_borders(self, settling: bool) -> None:
        """What costs do not explain of net imports is shared between their level and trade outside the links."""
        node = self.node
        lacking = self.net_imports - self.unlinked - yearly_mean(node.imports)
        if settling:
            self.unlinked = self.unlinked + lacking / 2
            return
        off_links = self.values["unlinked_share"][0] * self.coupled
        own_response = 2 * (self.generation * self.flexible).sum(axis=0)
        response = over(self.coupled * own_response, self.coupled + own_response)
        log_level, limit = np.log(node.cost_level), np.log(_WIDEST_LEVEL)
        step = (0.5 * over(lacking, 2 * response + off_links)).clip(-0.15, 0.15)
        step = np.clip(log_level + step, -limit, limit) - log_level
        node.cost_level, self.unlinked = np.exp(log_level + step), self.unlinked + off_links * step
