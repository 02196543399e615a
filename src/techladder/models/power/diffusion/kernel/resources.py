"""Use and depletion of resources: Mercure (2012), section 3."""

from techladder.models.power.compiling.options import compiled
from techladder.models.power.diffusion.kernel.learning import lanes_of
from techladder.models.power.diffusion.kernel.maths import TINY, clip
from techladder.models.power.diffusion.kernel.records import CAPITAL, FUEL, Row


@compiled
def draw(tile: Row, generators: int) -> None:
    """Sum each lane's use: fuel by what is generated, sites by what they could yield."""
    lanes = tile.grid.lanes
    for k in range(len(tile.resources) - 1):
        resource = tile.resources[k]
        for n in range(lanes):
            resource.last_use[n], resource.use[n] = resource.use[n], 0.0
    for i in range(generators):
        plant = tile.plants[i]
        resource, burns = tile.resources[plant.resource], plant.burns
        for n in range(lanes if resource.segments > 0 and plant.competes else 0):
            resource.use[n] += plant.intake[n] * (plant.generation[n] if burns else plant.available[n])


@compiled
def pool(resources: Row, grids: Row, members: int) -> None:
    """Give every region of a member the world's use of the resources that the world shares."""
    for k in range(resources.shape[1] - 1):
        for member in range(members if resources[0, k].is_pooled else 0):
            total = 0.0
            for t in range(len(grids)):
                resource = resources[t, k]
                for n in lanes_of(member, grids[t]):
                    total += resource.use[n]
            for t in range(len(grids)):
                resource = resources[t, k]
                for n in lanes_of(member, grids[t]):
                    resource.use[n] = total


@compiled
def deplete(tile: Row, earlier: Row, later: Row, weight: float, dt: float) -> None:
    """Move along the supply curves. With `dt` of 0, today's use becomes the point that changes count from."""
    grid = tile.grid
    for k in range(len(tile.resources) - 1):
        resource, before, after = tile.resources[k], earlier[k], later[k]
        for n in range(grid.lanes):
            resource.price[n] = before.value[n] + weight * (after.value[n] - before.value[n])
        if resource.segments > 0:
            _take(resource, grid, dt)
            _read_curve(resource, tile.segments[k], grid.lanes)
            if dt == 0.0:
                _anchor(resource, grid.lanes)
            _apply_curve(resource, grid)


@compiled
def _take(resource: Row, grid: Row, dt: float) -> None:
    """A fuel's price follows its use with a lag. Without one, price and dispatch would chase each other."""
    is_stock, lags = resource.is_stock, resource.effect == FUEL and dt > 0.0
    for n in range(grid.lanes):
        mean_use = 0.5 * (resource.last_use[n] + resource.use[n])
        lagged = resource.taken[n] + grid.supply_adjustment[n] * (mean_use - resource.taken[n])
        flow = lagged if lags else resource.use[n]
        resource.taken[n] = resource.taken[n] + mean_use * dt if is_stock else flow


@compiled
def _read_curve(resource: Row, segments: Row, lanes: int) -> None:
    for n in range(lanes):
        resource.value[n] = resource.first_value[n]
    for s in range(resource.segments):
        segment = segments[s]
        for n in range(lanes):
            part = clip((resource.taken[n] - segment.start[n]) * segment.per_width[n], 0.0, 1.0)
            resource.value[n] += segment.rise[n] * part


@compiled
def _anchor(resource: Row, lanes: int) -> None:
    for n in range(lanes):
        resource.base_value[n], resource.peak_use[n] = resource.value[n], resource.use[n]
        resource.potential[n] = max(resource.potential[n], resource.taken[n])


@compiled
def _apply_curve(resource: Row, grid: Row) -> None:
    is_stock = resource.is_stock
    for n in range(grid.lanes):
        left = max(resource.potential[n] - resource.taken[n], 0.0) / grid.reserve_years[n]
        resource.allowed[n] = left if is_stock else resource.potential[n]
        resource.fullness[n] = resource.use[n] / (resource.allowed[n] + TINY)
    if resource.effect == FUEL:
        for n in range(grid.lanes):
            resource.price[n] += max(resource.value[n] - resource.base_value[n], 0.0)
    elif resource.effect == CAPITAL:
        for n in range(grid.lanes):
            ratio = max(resource.value[n] / resource.base_value[n], 1.0)
            fresh = max(resource.use[n] - resource.peak_use[n], 0.0) / (resource.use[n] + TINY)
            resource.mean_capital[n] += fresh * (0.5 * (ratio + resource.next_capital[n]) - resource.mean_capital[n])
            resource.next_capital[n], resource.peak_use[n] = ratio, max(resource.peak_use[n], resource.use[n])
    else:
        for n in range(grid.lanes):
            ratio = min(resource.value[n] / resource.base_value[n], 1.0)
            fresh = max(resource.use[n] - resource.peak_use[n], 0.0) / (resource.use[n] + TINY)
            # Each unit of output takes capacity in inverse proportion to its site's yield.
            needs = (1.0 - fresh) * resource.per_mean_yield[n] + fresh * 2.0 / (ratio + resource.next_yield[n])
            resource.mean_yield[n], resource.per_mean_yield[n], resource.per_next_yield[n] = 1 / needs, needs, 1 / ratio
            resource.next_yield[n], resource.peak_use[n] = ratio, max(resource.peak_use[n], resource.use[n])
