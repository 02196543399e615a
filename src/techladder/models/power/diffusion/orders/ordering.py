"""Orders: for profit, for need and for targets, at a pace that each industry can reach."""

from techladder.models.power.diffusion.kernel.learning import lanes_of
from techladder.models.power.diffusion.kernel.maths import (
    KWH_PER_W,
    TINY,
    clip,
    compiled,
    exponential,
    flattened,
    inlined,
    logistic,
    over,
)
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.orders.dispatch import runs
from techladder.models.power.diffusion.orders.layout import BATTERY, FLEXIBLE, MOST_BORNE, SEASONAL, Rules, Tile
from techladder.models.power.system import AHEAD

ENERGY_CLOSING, FIRM_CLOSING = 0.3, 0.6  # the part of each gap that is ordered in a year; chosen on hindcasts
LEAST_SHARE = 0.01  # of orders, below which a technology is not worth an industry's while
FOUNDING = 0.0002  # of demand a year: the pace at which a target starts an industry that has none; assumed
HIGHEST_DUTY = 0.85
BUST = 1.0  # an industry without a market shrinks 1 + this times as fast as it can grow; assumed. More overshoots.


@flattened
def want(tile: Tile, policies: Row, projects: Row, year: int, rules: Rules) -> None:
    """Set each plant's `orders`, before resources limit them. `projects` are this tile's, by year and plant."""
    grid = tile.grid
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        for n in range(grid.lanes if plant.competes else 0):
            plant.passing_favour[n] *= plant.fading[n]
            plant.support_left[n] *= plant.fading[n] * plant.fading[n]
            plant.favour[n], plant.needed[n] = plant.lasting_favour[n] + plant.passing_favour[n], 0.0
    _choose(tile, 0.5, 1e9, rules)  # half of the need is for the peaks, and half for the bulk of the load
    _choose(tile, 1.5, HIGHEST_DUTY, rules)
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        if plant.competes:
            _commitments(plant, projects, i, year, grid.lanes)
            _by_market(plant, grid)
            _by_policy(plant, policies[i], grid, year)
    _ask(tile, rules)


@compiled
def _choose(tile: Tile, of_duty: float, highest: float, rules: Rules) -> None:
    """Add half of the shares of orders to `needed`: a logit of levelised costs at a multiple of the fleet's duty."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.highest[n], grid.summed[n], grid.counted[n] = -1.0 / TINY, 0.0, 0.0
        grid.part[n] = 1.0 / (KWH_PER_W * min(of_duty * grid.duty[n], highest))
    for stage in range(4):
        for i in range(rules.generators):
            plant = tile.plants[i]
            lanes = grid.lanes if runs(plant) else 0
            for n in range(lanes if stage == 0 else 0):
                plant.weight[n] = (
                    plant.favour[n] - (plant.fixed[n] * grid.part[n] + plant.variable_cost[n]) / grid.scale[n]
                )
                grid.highest[n] = max(grid.highest[n], plant.weight[n]) if plant.able[n] > 0.0 else grid.highest[n]
            for n in range(lanes if stage == 1 else 0):
                plant.weight[n] = plant.able[n] * exponential(plant.weight[n] - grid.highest[n])
                grid.summed[n] += plant.weight[n]
            for n in range(lanes if stage == 2 else 0):
                plant.weight[n] = max(over(plant.weight[n], grid.summed[n], 0.0) - LEAST_SHARE, 0.0)
                grid.counted[n] += plant.weight[n]
            for n in range(lanes if stage == 3 else 0):
                plant.needed[n] += 0.5 * over(plant.weight[n], grid.counted[n], 0.0)


@compiled
def _commitments(plant: Row, projects: Row, i: int, year: int, lanes: int) -> None:
    """Projects that arrive together with this year's orders take up their part of the industry."""
    for n in range(lanes):
        plant.committed[n] = 0.0
    for lead in range(plant.shortest_lead, min(plant.longest_lead, plant.last_project - year) + 1):
        listed = projects[year + lead, i]
        for n in range(lanes):
            plant.committed[n] += listed.value[n] if plant.whole_lead[n] == lead else 0.0


@inlined
def fastest(plant: Row, grid: Row, is_store: bool, n: int) -> float:
    """In GW a year. A store's pace is one of power."""
    return plant.fastest_pace[n] * grid.demand[n] / (1.0 if is_store else plant.factor[n])


@compiled
def _by_market(plant: Row, grid: Row) -> None:
    """Flexible plant is ordered as it is needed. Other industries move towards the pace that pays."""
    flexible, is_store = 1.0 * (plant.group == FLEXIBLE), plant.group >= BATTERY
    for n in range(grid.lanes):
        favour = plant.favour[n] - flexible * max(plant.favour[n], 0.0)  # favour among flexible plant is no subsidy
        first = plant.first_advantage[n]
        borne = clip(
            favour, 0.0, clip(-first, 0.0, MOST_BORNE) * plant.support_left[n] + max(plant.lasting_favour[n], 0.0)
        )
        pays = logistic((plant.advantage[n] + borne) / plant.width[n])
        eager = logistic(plant.pace_odds[n] + favour + first + plant.price_response[n] * (plant.advantage[n] - first))
        pace = fastest(plant, grid, is_store, n)
        plant.orders[n] = pays * (pace * eager + (1.0 - flexible) * plant.wears[n] * (1.0 / AHEAD))
    for n in range(grid.lanes if plant.group == FLEXIBLE else 0):
        gap = max(ENERGY_CLOSING * grid.energy_gap[n], FIRM_CLOSING * grid.firm_gap[n] / grid.most_use[n])
        winding_down = plant.industry[n] / plant.reach[n] * min(2.0 * plant.needed[n], 1.0) - plant.committed[n]
        plant.orders[n] = max(max(plant.orders[n], gap * plant.needed[n]), winding_down)
    for n in range(grid.lanes if plant.group == SEASONAL else 0):  # it stands in where no flexible plant can be built
        lacking = ENERGY_CLOSING * grid.firm_gap[n] / plant.availability[n] if grid.counted[n] == 0.0 else 0.0
        plant.orders[n] = max(plant.orders[n], lacking)
    for n in range(0 if plant.group == FLEXIBLE else grid.lanes):
        wanted, size, seed = plant.orders[n], plant.industry[n], plant.seed[n]
        pull = (wanted - size) / (wanted + size + seed + TINY)
        growth = plant.industry_growth[n] * (pull + BUST * min(pull, 0.0) * pull * pull)
        smooth = max((size + seed) * exponential(growth) - seed - plant.committed[n], 0.0)
        plant.orders[n] = min(smooth, max(wanted, plant.ordered[n]))  # a listed project leaves no tail of orders


@inlined
def _towards(plant: Row, goal: float, time_left: float, n: int) -> float:
    """The even pace of orders that arrives at `goal` in time."""
    left = min(time_left, 100.0)
    gap = goal - (plant.capacity[n] + plant.coming[n] - plant.wears[n] * (1.0 / AHEAD) * left)
    return max(gap, 0.0) / max(left - plant.whole_lead[n] + 1.0, 1.0) if goal > 0.0 else 0.0


@compiled
def _by_policy(plant: Row, policy: Row, grid: Row, year: int) -> None:
    """Only a kick-start, which founds an industry, goes beyond the industry's reach. Ceilings win over floors."""
    for n in range(grid.lanes):
        total, yearly = grid.total_capacity[n], plant.wears[n] * (1.0 / AHEAD)
        orders = max(
            plant.orders[n], _towards(plant, policy.capacity_target[n], policy.capacity_target_due[n] - year, n)
        )
        orders = max(orders, min(yearly, policy.min_share[n] * total - plant.ahead[n]))
        founded = FOUNDING * grid.demand[n] / plant.factor[n] if policy.capacity_target[n] > 0.0 else 0.0
        reach = max(plant.industry[n] * plant.reach[n], max(plant.seed[n], founded))
        orders = min(orders, max(reach - plant.committed[n], 0.0))
        orders = max(orders, _towards(plant, policy.kick_start[n] * total, policy.kick_start_due[n] - year, n))
        standing = plant.capacity[n] + plant.coming[n] - yearly * min(plant.lead[n], AHEAD)
        room = max(min(policy.capacity_cap[n], policy.max_share[n] * total) - standing, 0.0)
        plant.orders[n] = min(orders, room) * (1.0 - policy.banned[n])


@compiled
def _ask(tile: Tile, rules: Rules) -> None:
    """Sum what plant on its way, and the orders, would use of each resource."""
    grid = tile.grid
    for k in range(len(tile.resources)):
        resource = tile.resources[k]
        for n in range(grid.lanes):
            resource.committed[n], resource.asked[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        resource, flexible = tile.resources[plant.resource], 1.0 * (plant.group == FLEXIBLE)
        for n in range(grid.lanes if resource.segments > 0 and plant.competes else 0):
            each = plant.intake[n] * (flexible * grid.duty[n] + (1.0 - flexible) * plant.factor[n])
            resource.committed[n] += each * (
                plant.coming[n] - plant.wears[n] * (1.0 / AHEAD) * min(plant.lead[n], AHEAD)
            )
            resource.asked[n] += each * plant.orders[n]


@compiled
def pool_asks(resources: Row, grids: Row, members: int) -> None:
    """Give every region of a member the world's claims on the resources that the world shares."""
    for k in range(resources.shape[1] - 1):
        for member in range(members if resources[0, k].is_pooled else 0):
            committed, asked = 0.0, 0.0
            for t in range(len(grids)):
                resource = resources[t, k]
                for n in lanes_of(member, grids[t]):
                    committed, asked = committed + resource.committed[n], asked + resource.asked[n]
            for t in range(len(grids)):
                resource = resources[t, k]
                for n in lanes_of(member, grids[t]):
                    resource.committed[n], resource.asked[n] = committed, asked


@compiled
def place(tile: Tile, year: int) -> None:
    """Orders take at most half of what is left of a resource. A lead time between two years is split between them."""
    lanes = tile.grid.lanes
    for i in range(len(tile.plants)):
        plant = tile.plants[i]
        resource = tile.resources[plant.resource]
        for n in range(lanes if plant.competes else 0):
            left = max(resource.allowed[n] - resource.use[n] - resource.committed[n], 0.0)
            plant.orders[n] *= min(over(0.5 * left, resource.asked[n], 1.0), 1.0)
            plant.ordered[n], plant.industry[n] = plant.orders[n], plant.orders[n] + plant.committed[n]
            plant.coming[n] += plant.orders[n]
        for lead in range(plant.shortest_lead, plant.longest_lead + 1):
            arrivals = tile.arrivals[i, year + lead]
            for n in range(lanes if plant.competes else 0):
                arrivals.value[n] += plant.orders[n] * max(1.0 - abs(lead - plant.lead[n]), 0.0)
