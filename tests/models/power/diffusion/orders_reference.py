"""The rules of orders in plain NumPy, from the equations in docs/diffusion.md.

It shares no code with the kernel: it uses bisection and library functions, `economics/` for the equations that the
kernel restates, and the NumPy reader of the grid tables. Arrays are (technology, region); energy is in mean GW.
"""

from types import SimpleNamespace

import numpy as np
from scipy.special import expit

from techladder.economics.finance import annuity_factor, construction_factor
from techladder.economics.learning import experience_curve, learning_exponent
from techladder.economics.supply import quantities_at
from techladder.economics.survival import wear
from techladder.models.power.diffusion.orders.start import default_pace, shaved, within_reach
from techladder.models.power.fleet import intakes
from techladder.models.power.hourly.layout import BAND_HOURS, CHANNELS

AHEAD = 4
TIGHT_FROM, THIN_RESIDUAL, SHARPNESS, CHOICE = 0.45, 0.03, 1.8, 0.5
ENERGY_CLOSING, FIRM_CLOSING, MOST_BORNE = 0.3, 0.6, 2.0
KEPT_INDUSTRY, WET_YEAR, RAINFALL, TAIL = 0.5, 0.25, 0.15, 0.04


def over(a, b, otherwise=0.0):
    return np.where(b > 1e-15, a / np.where(b > 1e-15, b, 1), otherwise)


class Reference:
    def __init__(self, system, start):
        self.system, self.start, self.v = system, start, system.values
        v, years, listed = self.v, system.years, system.catalogue.technologies
        group = start.groups[:, None]
        self.baseload, self.reservoir, self.flexible = group == "baseload", group == "reservoir", group == "flexible"
        self.solar, self.wind = group == "solar", group == "wind"
        self.battery, self.seasonal = group == "battery", group == "seasonal"
        self.stores, self.variable = self.battery | self.seasonal, self.solar | self.wind
        self.steady = self.baseload | self.reservoir
        self.g = SimpleNamespace(**{name: array[0] for name, array in v.items()})
        self.burns = np.array([[system.catalogue.burns(t)] for t in listed])
        self.link, self.intake = np.array([-1 if t.resource is None else t.resource for t in listed]), intakes(system)
        self.charge = annuity_factor(rate=v["discount_rate"], lifetime=v["lifetime"])
        if system.options.construction_interest:
            self.charge *= construction_factor(rate=v["discount_rate"], lead_time=v["lead_time"])
        span = range(years[0], years[-1] + AHEAD + 2)
        self.old_left = system.stock.standing(v, span)
        ages = np.arange(len(years) + 1)[:, None, None]
        self.new_left = np.exp(-wear(age=ages, lifetime=v["lifetime"], shape=v["retirement_shape"]))
        self.lead = np.maximum(v["lead_time"], 1)
        self.arrivals = system.stock.arrivals(len(years) + int(self.lead.max()) + AHEAD + 2)
        later = system.demand[-1] * (system.demand[-1] / system.demand[-2]) ** np.arange(1, AHEAD + 1)[:, None]
        later = later if system.demand_bend is None else later * system.demand_bend
        self.demands = np.concatenate([system.demand, later]) / 8.76
        self.pumped = np.pad(system.stock.pumped, ((0, AHEAD), (0, 0)), "edge")
        self.open_year()

    def policies(self, t):
        arrays = self.system.policies if t >= 0 else self.system.shared_policies
        p = SimpleNamespace(**{name: array[max(t, 0)] for name, array in arrays.items()})
        p.banned = (p.ban + p.phase_out) > 0
        return p

    def open_year(self):
        system, start, v, p = self.system, self.start, self.v, self.policies(-1)
        self.t, self.response, self.demand = 0, 1.0, self.demands[0]
        self.capacity, self.added, self.old = start.capacity, start.added, start.capacity
        self.overdue, self.retiring, self.closing, self.emergency = np.zeros((4, *self.old.shape))
        self.cohorts = np.zeros((len(system.years), *self.old.shape))
        self.old_factor, self.new_factor = start.old_factor, v["capacity_factor"]
        shape = (len(system.catalogue.resources) + 1, self.old.shape[1])
        self.next_site, self.mean_site = np.ones((2, 2, *shape))  # multiples of capital cost, and of 1 / yield
        self.taken, self.use, self.rise = np.zeros((3, *shape))
        self.allowed, self.base, self.peak, self.most = np.full(shape, 1e30), {}, {}, {}
        self.experience, self.learnt = np.nan_to_num(v["experience"][:, 0]), np.ones_like(self.old)
        self.subsidised, self.drift = p.capital_subsidy, np.zeros_like(self.old)
        self.memory = -np.expm1(-1 / np.maximum(self.g.price_memory, 1e-6))
        self.seen = system.earlier_fuel_prices[0]
        for prices in system.earlier_fuel_prices[1:]:
            self.seen = self.seen + self.memory * (prices - self.seen)
        self.seen = np.pad(self.seen, ((0, 1), (0, 0)))
        pace = np.where(np.isnan(v["start_pace"]), default_pace(system, start), v["start_pace"]) * ~p.banned
        due = np.arange(len(self.arrivals))[:, None, None]
        under_way = np.clip(self.lead - due + 1, 0, 1) * (due > 0)
        self.ordered = pace * np.exp(v["start_growth"] * self.lead)
        self.industry = self.ordered + (self.arrivals * under_way).sum(0) / self.lead
        self.projects = self.arrivals
        self.arrivals = self.arrivals + under_way * pace * np.exp(v["start_growth"] * np.minimum(due, self.lead))
        self.first_ranks = None
        self.cost(p)
        self.grid = self.balance(self.working(), self.demand, 0)
        self.dispatch()
        self.generation = start.generation
        self.deplete(0)
        self.first_use = over(self.grid.residual, (self.working() * self.flexible).sum(0))
        self.first_running, self.first_energy = self.running, self.energy_price
        self.old_factor = np.minimum(self.old_factor * v["normal_year"], 1)
        self.new_factor = np.minimum(self.new_factor * v["normal_year"], 1)
        self.value(p)
        self.first_advantage, self.base_price = self.advantage, self.mean_price(p)
        self.price = self.base_price

    def working(self):
        return self.capacity - np.minimum(self.added, self.capacity) / 2

    def output(self, working):
        old = np.minimum(self.old, working)
        return (self.old_factor * old + self.new_factor * (working - old)) / self.mean_site[1][self.link]

    def balance(self, working, demand, t):
        """What all but flexible plant make of demand."""
        output, slack = self.output(working) * ~(self.flexible | self.stores), self.g.reservoir_slack
        sun, air, base, dams = ((output * of).sum(0) for of in (self.solar, self.wind, self.baseload, self.reservoir))
        must_run = np.minimum((base + (1 - slack) * dams) / demand, 1)
        storage = 4 * ((working * self.battery).sum(0) + self.pumped[t]) / demand
        found = self.system.grids.look_up(sun / demand, air / demand, storage, must_run).T
        x = SimpleNamespace(**dict(zip(CHANNELS, found, strict=True)), output=output, loads=found[:6] * demand)
        x.dams, direct = dams, np.clip((1 - must_run) * demand - BAND_HOURS @ x.loads, 0, sun + air)
        direct = np.minimum(direct + self.start.outlet, sun + air)
        x.daily = np.minimum(x.discharge * demand, direct)
        x.daily_loss = np.minimum(x.daily * (1 / 0.87 - 1), sun + air - direct)
        surplus, power, efficiency = sun + air - direct - x.daily_loss, working[-1], self.v["efficiency"][-1]
        fill = np.minimum(power * x.surplus_hours / (surplus + 1e-9 * demand), 20)
        x.long = np.minimum(efficiency * surplus * -np.expm1(-fill), np.maximum(demand - base - dams - direct, 0))
        x.long_gain, x.rescued = (
            efficiency * x.surplus_hours * np.exp(-fill),
            efficiency * (1 - np.exp(-fill) * (1 + fill)),
        )
        lost, blame = (
            sun + air - direct - x.long,
            [sun * (1.001 - np.minimum(x.solar_kept, 1)), air * (1.001 - np.minimum(x.wind_kept, 1))],
        )
        sun_lost = np.clip(lost * over(blame[0], blame[0] + blame[1]), lost - air, sun)
        x.supply = base + dams + direct + x.long
        x.kept = np.select([self.solar, self.wind], [1 - over(sun_lost, sun), 1 - over(lost - sun_lost, air)], 1.0)
        x.kept = x.kept * np.minimum(over(demand, x.supply, 1), 1)
        x.residual, ceilings = np.maximum(demand - x.supply, 0), working * self.start.availability
        x.free = np.maximum((ceilings * self.reservoir).sum(0) - (1 - slack) * dams, 0)
        x.ceiling = (ceilings * self.flexible).sum(0)
        x.firm, x.need = x.ceiling + ceilings[-1] + x.free + self.start.imports, x.firm_need * demand
        return x

    def cost(self, p):
        v, prices = self.v, np.pad(self.system.fuel_prices[self.t], ((0, 1), (0, 0))) + self.rise
        self.seen = self.seen + self.memory * (prices - self.seen)
        self.fuel, fuel = (v["fuel_cost"] + each[self.link] * self.intake for each in (prices, self.seen))
        self.plain, self.taxed = v["variable_om"] + fuel, fuel * (1 + p.fuel_tax)
        self.levy = v["emission_factor"] * p.carbon_price
        self.running = v["variable_om"] + self.taxed + self.levy - p.feed_in
        self.capital = v["capital_cost"] * self.charge * self.learnt * self.next_site[0][self.link]
        self.upkeep = v["fixed_om"] * self.learnt

    def dispatch(self):
        x, f, start = self.grid, self.flexible[:, 0], self.start
        running, plain, ceilings = self.running[f], self.plain[f], (self.working() * start.availability)[f]
        ahead = np.clip(
            (running[None] - running[:, None]) / (self.g.merit_spread * ((plain[None] + plain[:, None]) / 2 + 1)),
            -25,
            25,
        )
        ranks = expit(ahead) + TAIL * (ahead - np.clip(ahead, -2.5, 2.5))
        if self.first_ranks is None:
            present = start.capacity[f] > 0
            self.first_ranks = np.where(present[None] & present[:, None], ranks, 0.5)
        merit = ((ranks - self.first_ranks) * over(ceilings, ceilings.sum(0))).sum(1)
        odds = np.exp(np.clip(start.log_odds[f] + self.g.merit_weight * merit + self.drift[f], -20, 20))
        loads = within_reach(
            shaved(x.loads, x.free + self.working()[-1], x.residual), start.flattening, ceilings.sum(0)
        )
        served, loads = loads, np.maximum(loads, 1e-4 * ceilings.sum(0))  # an empty band has a price too
        low, high = np.full(loads.shape, -60.0), np.full(loads.shape, 60.0)
        for _ in range(50):
            middle = (low + high) / 2
            use = 1 / (1 + np.exp(-middle)[:, None] / odds)
            above = (use * ceilings).sum(1) > loads
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        made = np.einsum("b,btr->tr", BAND_HOURS, use) * ceilings
        self.generation = x.output * x.kept
        self.generation[f] = made * over(x.residual, made.sum(0))
        # The price in a band is the running cost of the plant that would serve a little more load.
        marginal = ceilings * use * (1 - use)
        self.prices = over((marginal * running).sum(1), marginal.sum(1))
        active = BAND_HOURS[:, None] * (np.minimum(served / (0.02 * self.demand), 1) + 1e-6)
        self.energy_price = (active * self.prices).sum(0) / active.sum(0)
        self.active, self.earnings = active, np.zeros_like(self.old)
        rent = np.maximum(self.prices[:, None] - running, 0) + self.g.merit_spread * plain
        self.earnings[f] = 8.76 * start.availability[f] * np.einsum("b,btr->tr", BAND_HOURS, use * rent)

    def deplete(self, dt):
        drawn = self.intake * np.where(self.burns | self.flexible, self.generation, self.grid.output)
        for k, curve in self.system.curves.items():
            resource, use = self.system.catalogue.resources[k], drawn[self.link == k].sum(0)
            use = np.full_like(use, use.sum()) if resource.is_pooled else use
            mean, self.use[k] = (self.use[k] + use) / 2, use
            if resource.is_stock:
                self.taken[k] += mean * dt
            elif resource.affects == "fuel_cost" and dt:
                self.taken[k] += (mean - self.taken[k]) * -np.expm1(-dt / self.g.supply_lag)
            else:
                self.taken[k] = use
            position = self.system.curve_positions[k]
            points = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high) / 8.76
            passed = np.clip((self.taken[k] - points[:-1]) / np.maximum(np.diff(points, axis=0), 1e-12), 0, 1)
            value = curve.values[0] + (passed * np.diff(curve.values, axis=0)).sum(0)
            base, most = self.base.setdefault(k, value), self.most.setdefault(k, np.maximum(points[-1], self.taken[k]))
            self.allowed[k] = np.maximum(most - self.taken[k], 0) / self.g.reserve_years if resource.is_stock else most
            if resource.affects == "fuel_cost":
                self.rise[k] = np.maximum(value - base, 0)
                continue
            kind = int(resource.affects == "capacity_factor")
            ratio, before = np.maximum(base / value if kind else value / base, 1), self.next_site[kind, k]
            middle = 2 / (1 / ratio + 1 / before) if kind else (ratio + before) / 2
            fresh = over(np.maximum(use - self.peak.setdefault(k, use), 0), use)
            self.mean_site[kind, k] += fresh * (middle - self.mean_site[kind, k])
            self.next_site[kind, k], self.peak[k] = ratio, np.maximum(self.peak[k], use)

    def allowed_by(self, p, years):
        """The most that a phase-out leaves standing in so many years from now."""
        left = p.phase_out_due - self.system.years[self.t]
        return np.where(
            p.phase_out > 0, (self.capacity - self.overdue) * np.clip(1 - years / np.maximum(left, 1), 0, 1), 1e30
        )

    def value(self, p):
        """What investors expect, `AHEAD` years on."""
        v, t, g, availability = self.v, self.t, self.g, self.start.availability
        wears = self.old * (1 - over(self.old_left[t + AHEAD], self.old_left[t])) + AHEAD * self.retiring
        self.wears = wears * (~self.reservoir | p.banned)
        ahead = self.capacity - self.overdue - self.wears + self.arrivals[t + 1 : t + AHEAD + 1].sum(0)
        ahead += (
            (self.variable | self.battery) * self.industry * np.maximum(AHEAD - self.lead - (t > 0) + 1, 0) * ~p.banned
        )
        ahead = np.maximum(np.minimum(np.minimum(ahead, self.allowed_by(p, AHEAD)), p.capacity_cap), 0)
        demand = self.demands[t + AHEAD] * self.response
        x = self.balance(ahead, demand, t + AHEAD)
        self.factor = np.where(self.flexible, availability, self.new_factor / self.next_site[1][self.link])
        self.seed = v["industry_seed"] * demand / self.factor + np.minimum(
            KEPT_INDUSTRY * self.capacity / v["lifetime"], 3
        )
        self.able = (self.seed + self.industry > 1e-6 * demand) & ~p.banned & (ahead < p.capacity_cap)
        fleet = (ahead * self.flexible).sum(0)
        most = over(x.ceiling, fleet, 0.85)
        self.most_use = most
        normal = np.maximum(self.first_use + g.headroom * (most - self.first_use), 0.3)
        self.energy_gap, self.firm_gap = x.residual / normal - fleet, (1 + g.reserve_margin) * x.need - x.firm
        self.gap = np.maximum(np.maximum(self.energy_gap, self.firm_gap / most), 0)
        self.duty = np.maximum(over(x.residual, fleet + self.gap), 0.05)
        markup = v["non_price_cost"]
        self.able &= (self.use <= 0.8 * self.allowed)[self.link]
        paid = self.capital * (1 - p.capital_subsidy)
        self.fixed = paid + self.upkeep + markup * (self.capital + self.upkeep)
        self.variable_cost = self.running + markup * self.plain
        hours = 8.76 * np.where(self.flexible, self.duty, self.factor)
        self.full = self.fixed / hours + self.variable_cost
        parts = (
            v["capital_spread"] * paid / hours,
            v["om_spread"] * (self.upkeep / hours + v["variable_om"]),
            v["fuel_spread"] * self.taxed,
        )
        self.spread = np.sqrt(sum(part**2 for part in parts) + 1e-12)
        best = (
            np.where(self.able & self.flexible, self.fixed / (8.76 * normal) + self.variable_cost, 1e30)
            .min(0)
            .clip(max=g.scarcity_price)
        )
        peaker = (
            np.where(self.able & (self.flexible | self.seasonal), self.fixed / availability, 1e30)
            .min(0)
            .clip(max=g.scarcity_price)
        )
        self.capacity_price = peaker * np.clip(1 + self.firm_gap / (0.1 * demand), 0.2, 1)
        tight = np.clip((over(x.residual, x.ceiling, 1) - TIGHT_FROM) / (1 - TIGHT_FROM), 0, 1)
        worth = self.energy_price + tight * np.maximum(best - self.capacity_price / 8.76 - self.energy_price, 0)
        thin = np.clip((demand - x.supply + RAINFALL * x.dams) / (THIN_RESIDUAL * demand + 2 * RAINFALL * x.dams), 0, 1)
        worth = np.maximum(worth, 0) * thin
        unserved = np.clip((x.residual - x.ceiling) / (np.minimum(x.residual, 0.1 * demand) + 0.002 * demand), 0, 1)
        worth = worth + unserved * np.maximum(g.scarcity_price - worth, 0)
        kept = np.select(
            [self.solar, self.wind, self.baseload],
            [x.solar_kept, x.wind_kept, 1 - x.surplus_hours],
            1 - (1 - g.reservoir_slack) * x.surplus_hours,
        )
        kept = np.minimum(kept + (1 - kept) * x.rescued, 1)
        credit = np.select(
            [self.solar, self.wind, self.baseload], [x.solar_credit, x.wind_credit, 1.0], availability / self.factor
        )
        self.worth = kept * worth + credit * self.capacity_price / 8.76
        # Payments for output count as value, so that cost stays above zero.
        income = self.worth + kept * p.feed_in + np.maximum(-self.levy, 0)
        cost = self.full + p.feed_in + np.maximum(-self.levy, 0)
        rents = np.einsum("br,btr->tr", self.active, np.maximum(self.prices[:, None] - self.variable_cost, 0))
        shifted = np.where(self.battery, 4 * x.storage_gain, x.long_gain) * np.maximum(worth - self.variable_cost, 0)
        stored = 8.76 * shifted + np.where(self.battery, x.storage_credit, availability) * self.capacity_price
        earned = np.where(self.flexible, 8.76 * availability * rents * thin, stored)
        by_year = self.flexible | self.stores
        ratio = np.where(by_year, earned / np.maximum(self.fixed, 1e-9), income / np.maximum(cost, 1e-9))
        self.advantage = np.log(np.clip(ratio, 1e-3, 1e3))
        self.width = np.maximum(self.spread / np.maximum(self.fixed / hours + self.plain, 1e-9), 0.02) / SHARPNESS
        self.ahead, self.outlook = ahead, x

    def chosen(self, favour):
        """Shares of orders by cost. Those below 1% are not worth an industry's while."""
        candidates, fleet = self.able & self.flexible, self.capacity * self.flexible
        self.scale = np.maximum(CHOICE * over((self.spread * fleet).sum(0), fleet.sum(0), 10), 0.1)
        found = 0
        for duty in (0.5 * self.duty, np.minimum(1.5 * self.duty, 0.85)):
            utility = np.where(
                candidates, favour - (self.fixed / (8.76 * duty) + self.variable_cost) / self.scale, -1e30
            )
            weights = np.exp(np.maximum(utility - utility.max(0), -20)) * candidates
            shares = np.maximum(over(weights, weights.sum(0)) - 0.01, 0)
            found = found + over(shares, shares.sum(0)) / 2
        return found

    def order(self, p):
        v, t, demand = self.v, self.t, self.demand
        favour = v["lasting_favour"] + (v["favour"] - v["lasting_favour"]) * np.exp(-v["favour_fading"] * t)
        own = np.where(self.flexible, np.minimum(favour, 0), favour)
        borne = np.clip(
            own,
            0,
            np.clip(-self.first_advantage, 0, MOST_BORNE) * np.exp(-2 * v["favour_fading"] * t)
            + np.maximum(v["lasting_favour"], 0),
        )
        pays = expit((self.advantage + borne) / self.width)
        eager = expit(
            v["pace_odds"] + own + self.first_advantage + v["price_response"] * (self.advantage - self.first_advantage)
        )
        replaced = self.wears / AHEAD * ~self.flexible
        wanted = pays * (v["fastest_pace"] * demand / np.where(self.stores, 1, self.factor) * eager + replaced)
        shares = self.chosen(favour)
        winding_down = self.industry * np.exp(-v["industry_growth"]) * np.minimum(2 * shares, 1)
        wanted = np.maximum(
            wanted, np.maximum(ENERGY_CLOSING * self.energy_gap, FIRM_CLOSING * self.firm_gap / self.most_use) * shares
        )
        stands_in = self.seasonal & (shares.sum(0) == 0)
        wanted = np.maximum(wanted, stands_in * ENERGY_CLOSING * self.firm_gap / self.start.availability)
        coming, total = self.arrivals[t + 1 :].sum(0), (self.capacity * ~self.stores).sum(0)

        def towards(goal, due):
            left = np.minimum(due - self.system.years[t], 100)
            gap = goal - (self.capacity + coming - self.wears / AHEAD * left)
            return np.where(goal > 0, np.maximum(gap, 0) / np.maximum(left - np.ceil(self.lead) + 1, 1), 0)

        committed = np.take_along_axis(self.projects, (t + np.ceil(self.lead)).astype(int)[None], 0)[0]
        size, seed, growth = self.industry, self.seed, v["industry_growth"]
        pull = (wanted - size) / (wanted + size + seed + 1e-30)
        smooth = (size + seed) * np.exp(growth * (pull + np.minimum(pull, 0) ** 3)) - seed
        smooth = np.clip(smooth - committed, 0, np.maximum(wanted, self.ordered))
        wanted = np.where(self.flexible, np.maximum(wanted, winding_down - committed).clip(0), smooth)
        wanted = np.maximum(wanted, towards(p.capacity_target, p.capacity_target_due))
        wanted = np.maximum(wanted, np.minimum(self.wears / AHEAD, p.min_share * total - self.ahead))
        targeted = (p.capacity_target > 0) * 0.0002 * demand / self.factor
        reach = np.maximum(size * np.exp(growth), np.maximum(seed, targeted))
        orders = np.minimum(wanted, np.maximum(reach - committed, 0))
        orders = np.maximum(orders, towards(p.kick_start * total, p.kick_start_due))
        standing = self.capacity + coming - self.wears / AHEAD * np.minimum(self.lead, AHEAD)
        orders = (
            np.minimum(orders, np.maximum(np.minimum(p.capacity_cap, p.max_share * total) - standing, 0)) * ~p.banned
        )
        orders = self.within_resources(orders, coming)
        self.ordered, self.industry = orders, orders + committed
        due = np.arange(len(self.arrivals))[:, None, None] - t
        self.arrivals = self.arrivals + orders * np.maximum(1 - np.abs(due - self.lead), 0)

    def within_resources(self, orders, coming):
        each = self.intake * np.where(self.flexible, self.duty, self.factor)
        for k in self.system.curves:
            users, pooled = self.link == k, self.system.catalogue.resources[k].is_pooled
            freed = (self.wears / AHEAD * np.minimum(self.lead, AHEAD))[users]
            taken, asked = ((coming[users] - freed) * each[users]).sum(0), (orders * each)[users].sum(0)
            if pooled:
                taken, asked = taken.sum(), asked.sum()
            orders[users] *= np.minimum(over(np.maximum(self.allowed[k] - self.use[k] - taken, 0) / 2, asked, 1), 1)
        return orders

    def close(self, amount):
        """Plant that is past its date goes first, then the start year's fleet, and then all the rest alike."""
        past = np.minimum(amount, self.overdue)
        self.overdue, self.capacity = self.overdue - past, np.maximum(self.capacity - amount, 0)
        self.strike(amount - past)

    def strike(self, amount):
        old = np.minimum(amount, self.old)
        new = (self.cohorts[: self.t + 1] * self.new_left[self.t :: -1][: self.t + 1]).sum(0)
        self.old, self.cohorts = self.old - old, self.cohorts * np.maximum(1 - over(amount - old, new), 0)

    def turn_over(self, p):
        t, x = self.t, self.grid
        left = p.phase_out_due - self.system.years[t] + 1
        line = np.where(
            p.phase_out > 0, (self.capacity - self.overdue) * np.clip(1 - 1 / np.maximum(left, 1), 0, 1), 1e30
        )
        worn_old = self.old * (1 - over(self.old_left[t], self.old_left[t - 1]))
        self.retiring = (self.cohorts[:t] * (self.new_left[t - 1 :: -1][:t] - self.new_left[t:0:-1])).sum(0)
        worn, self.old = worn_old + self.retiring, self.old - worn_old
        refurbished = worn * (self.reservoir & ~p.banned)
        arrived = np.minimum(
            self.arrivals[t] * (p.phase_out == 0), np.maximum(p.capacity_cap - self.capacity + worn, 0)
        )
        self.arrivals[t + 1 :] *= p.phase_out == 0
        self.cohorts[t], self.old = arrived, self.old + refurbished
        self.added, self.built = arrived, arrived + refurbished
        self.capacity, self.overdue = self.capacity + arrived, self.overdue + worn - refurbished
        excess = np.maximum(self.capacity - self.overdue - line, 0)
        self.strike(excess)
        self.overdue = self.overdue + excess
        fullness = (self.use / (self.allowed + 1e-30))[self.link]
        limit = np.minimum(
            p.capacity_cap, np.where(self.burns & (fullness > 1), self.capacity / np.maximum(fullness, 1), 1e30)
        )
        self.close(np.maximum(self.capacity - limit, 0))
        # Other plant closes as far as flexible plant had room last year to make up its output.
        floor = np.maximum(
            self.capacity - self.overdue - np.clip(p.min_share, 0, 1) * (self.capacity * ~self.stores).sum(0), 0
        )
        losing = np.minimum(self.closing * (self.capacity - self.overdue), floor)
        forced = (self.overdue + losing) * self.steady
        spare = (
            np.maximum(0.9 * x.ceiling - x.residual, 0)
            + np.maximum(x.supply - self.demand, 0)
            + (arrived * self.factor).sum(0)
        )
        part = np.minimum(over(spare, (forced * self.old_factor).sum(0), 1), 1)
        self.close(forced * part + self.overdue * (self.variable | self.stores))
        self.grid = x = self.balance(self.working(), self.demand, t)
        availability = self.start.availability
        spare = np.maximum(np.minimum(x.firm - x.need, 0.95 * x.ceiling - x.residual), 0)
        due, losing = self.overdue * self.flexible, losing * self.flexible
        dirt = self.v["emission_factor"]
        dirtier, alike = (
            ((due * availability) * pairs).sum(1) for pairs in (dirt > dirt[:, None], dirt == dirt[:, None])
        )
        part = np.clip(over(spare - dirtier, alike, 1), 0, 1)
        spare = np.minimum(spare, x.firm - (1 + self.g.reserve_margin) * x.need) - (due * availability).sum(0)
        spare = np.maximum(np.minimum(spare, -self.firm_gap), 0)
        self.close(due * part + losing * np.minimum(over(spare, (losing * availability).sum(0), 1), 1))
        self.make_up(p)

    def make_up(self, p):
        """A lack of energy is met from reservoirs, and then by the quickest flexible plant."""
        x, availability = self.grid, self.start.availability
        ceiling = (self.working() * availability * self.flexible).sum(0)
        x.firm += ceiling - x.ceiling
        lack = np.maximum(x.residual - 0.99 * ceiling, 0)
        drawn = np.minimum(lack, WET_YEAR * x.dams)
        x.output, x.residual, lack = (
            x.output * (1 + self.reservoir * over(drawn, x.dams)),
            x.residual - drawn,
            lack - drawn,
        )
        possible = self.flexible & ~p.banned & (p.capacity_cap > 1e29)
        fuelled = self.use[self.link] + lack * self.intake <= self.allowed[self.link]
        possible &= fuelled | (lack <= 0.03 * self.demand)
        delay = np.where(possible, self.lead + 100 * (self.capacity <= 0) + 1e-6 * self.running + 1000 * ~fuelled, 1e30)
        self.emergency = (delay == delay.min(0)) * possible * lack / (0.99 * availability)
        self.emergency /= np.maximum((self.emergency > 0).sum(0), 1)
        self.capacity, self.built = self.capacity + self.emergency, self.built + self.emergency
        self.cohorts[self.t] += self.emergency
        self.shortfall = lack * ~possible.any(0)
        x.ceiling = ceiling + (self.emergency * availability).sum(0)
        x.firm, x.residual = x.firm + x.ceiling - ceiling, x.residual - self.shortfall

    def learn(self):
        a = {name: array[:, 0] for name, array in self.v.items()}
        outside = a["outside_additions"] * (1 + a["outside_growth"]) ** (self.t - 0.5)
        self.experience = self.experience + self.system.spillover @ (self.built.sum(1) + outside)
        curve = experience_curve(
            experience=self.experience,
            initial_experience=a["experience"],
            initial_cost=1,
            learning_exponent=learning_exponent(learning_rate=a["learning_rate"]),
            floor_cost=a["floor_cost"] / a["reference_cost"],
        )
        self.learnt = np.where(a["learning_rate"] == 0, 1, curve)[:, None]

    def mean_price(self, p):
        v = self.v
        standing = (
            v["capital_cost"] * self.charge * self.mean_site[0][self.link] * (1 - self.subsidised) + v["fixed_om"]
        )
        running = v["variable_om"] + self.fuel * (1 + p.fuel_tax) + self.levy - p.feed_in
        yearly = standing * self.learnt * self.working() / 8.76 + running * self.generation
        return yearly.clip(0).sum(0) / self.demand

    def advance(self, t):
        self.t, v, g, p = t, self.v, self.g, self.policies(t)
        if g.demand_elasticity.any():
            now, first = np.maximum([self.price, self.base_price], np.maximum(0.1 * self.base_price, 1))
            self.response *= ((now / first) ** g.demand_elasticity / self.response) ** -np.expm1(-1 / g.demand_lag)
        self.demand = self.demands[t] * self.response
        self.drift = self.drift + v["dispatch_trend"] * np.exp(-v["favour_fading"] * t)
        self.turn_over(p)
        self.subsidised = self.subsidised + (p.capital_subsidy - self.subsidised) * np.minimum(
            over(self.built, self.capacity), 1
        )
        self.learn()
        self.cost(p)
        self.dispatch()
        self.deplete(1)
        self.value(p)
        self.order(p)
        self.price = self.mean_price(p)
        unpaid = 1 - over(self.earnings + self.start.availability * self.capacity_price, self.upkeep, 1)
        rise = self.running - self.first_running - np.maximum(self.energy_price - self.first_energy, 0)
        dearer = rise / (self.g.merit_spread * (self.plain + 1)) - 1
        self.closing = g.fastest_closure * np.clip(np.where(self.flexible, unpaid, dearer * self.baseload), 0, 1)

    def run(self):
        """Results for each year after the start year, as (year, region, technology)."""
        found, count = [], len(self.system.generation)
        for t in range(1, len(self.system.years)):
            self.advance(t)
            plants = (
                self.capacity,
                self.generation * 8.76,
                self.built,
                self.worth,
                self.earnings,
                self.emergency,
                self.overdue,
            )
            found.append([*(array[:count].T for array in plants), self.capacity[count:].T, self.price])
        names = ["capacity", "generation", "capacity_additions", "marginal_value", "earnings", "emergency", "overdue"]
        names += ["storage_capacity", "electricity_price"]
        return {name: np.array(values) for name, values in zip(names, zip(*found, strict=True), strict=True)}
