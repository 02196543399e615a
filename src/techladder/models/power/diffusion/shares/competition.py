"""The shares equation and its limits: Mercure (2012), equations 1, 11 and 12."""

import numpy as np

from techladder.models.power.compiling.options import compiled
from techladder.models.power.diffusion.kernel.maths import SINGLE, TINY, normal_half, smooth_step
from techladder.models.power.diffusion.kernel.records import Row
from techladder.models.power.diffusion.shares.layout import FLEXIBLE_ROLE, VARIABLE_ROLE, Rules, Tile


@compiled
def compete(tile: Tile, policies: Row, rules: Rules) -> None:
    """Set each plant's `rate`, the growth of its share for each unit of that share."""
    for i in range(rules.generators):
        plant = tile.plants[i]
        if plant.competes:
            _open_flows(plant, policies[i], tile.resources[plant.resource], tile.groups[plant.group], tile.grid)
    if rules.grid_limits:
        _grid_slack(tile, rules)
        _set_gates(tile.gates, tile.grid)
    for i in range(rules.generators):
        one = tile.plants[i]
        for j in range(i if one.competes else 0):
            other = tile.plants[j]
            if not other.competes:
                continue
            if rules.own_distribution:
                _prefer_own(one, other, tile.grid)
            else:
                _prefer_combined(one, other, tile.grid)
            inward, outward = tile.gates[rules.tightens[i, j]], tile.gates[rules.tightens[j, i]]
            _exchange(one, other, tile.grid, inward, outward, rules.boost[i, j], rules.boost[j, i])


@compiled
def _open_flows(plant: Row, policy: Row, resource: Row, group: Row, grid: Row) -> None:
    """A_ij G_i G_j splits into the gainer's `pull` and the loser's `push`: equations S5 and S7."""
    for n in range(grid.lanes):
        share = plant.capacity[n] / grid.total_capacity[n]
        per_width = 1.0 / grid.limit_width[n]
        fullness = max(resource.fullness[n], plant.capacity[n] / max(policy.capacity_cap[n], TINY))
        room = smooth_step(0.5 + (1.0 - fullness) / grid.cap_width[n]) * (1.0 - policy.banned[n])
        room *= smooth_step(0.5 + (policy.max_share[n] - share) * per_width)
        # Saturation slows flows both ways, so it sets the pace of wind and solar but not where they settle.
        pace = 1.0 / np.sqrt(1.0 + plant.saturation[n] * group.output[n] / grid.demand[n])
        plant.pull[n] = plant.growth[n] * room * pace
        plant.push[n] = plant.retirement[n] * smooth_step(0.5 + (share - policy.min_share[n]) * per_width) * pace
        plant.share[n] = share
        plant.rate[n] = 0.0


@compiled
def _prefer_combined(one: Row, other: Row, grid: Row) -> None:
    """Investors draw a cost from each distribution. Sets `for_one` and `for_other`. Equation S6.

    Short loops let the processor overlap lanes: as one loop, this and `_exchange` wait on their own results.
    """
    lanes = grid.lanes
    for n in range(lanes):
        gap, variance = other.perceived[n] - one.perceived[n], one.variance[n] + other.variance[n]
        grid.single[n] = SINGLE(gap) / np.sqrt(SINGLE(variance))
    for n in range(lanes):
        grid.single[n] = normal_half(grid.single[n])
    for n in range(lanes):
        grid.for_one[n], grid.for_other[n] = 0.5 + grid.single[n], 0.5 - grid.single[n]


@compiled
def _prefer_own(one: Row, other: Row, grid: Row) -> None:
    """As printed: each technology's own distribution, at its rival's median."""
    for n in range(grid.lanes):
        gap = other.perceived[n] - one.perceived[n]
        grid.for_one[n] = 0.5 + normal_half(SINGLE(gap / np.sqrt(one.variance[n])))
        grid.for_other[n] = 0.5 - normal_half(SINGLE(gap / np.sqrt(other.variance[n])))


@compiled
def _exchange(one: Row, other: Row, grid: Row, inward: Row, outward: Row, up: float, down: float) -> None:
    """Adds one pair's net flow to the rates of both: equation S4."""
    for n in range(grid.lanes):
        gain = up * inward.value[n] * one.pull[n] * other.push[n] * grid.for_one[n]
        net = gain - down * outward.value[n] * other.pull[n] * one.push[n] * grid.for_other[n]
        one.rate[n] += other.share[n] * net
        other.rate[n] -= one.share[n] * net


@compiled
def _grid_slack(tile: Tile, rules: Rules) -> None:
    """Set the share of capacity by which each grid inequality holds: equation S8."""
    grid = tile.grid
    for n in range(grid.lanes):
        grid.energy_slack[n], grid.peak_slack[n], grid.trough_slack[n] = 0.0, 0.0, 0.0
        grid.store_power[n], grid.store_energy[n] = 0.0, 0.0
    for i in range(rules.generators):
        plant = tile.plants[i]
        flexible, variable = 1.0 * (plant.role == FLEXIBLE_ROLE), 1.0 * (plant.role == VARIABLE_ROLE)
        for n in range(grid.lanes):
            grid.energy_slack[n] += (flexible + variable) * plant.generation[n] / grid.total_capacity[n]
            grid.energy_slack[n] -= variable * plant.share[n]
            grid.peak_slack[n] += (flexible - variable) * plant.share[n]
            grid.trough_slack[n] -= (1.0 - flexible) * plant.share[n]
    for i in range(rules.generators, len(tile.plants)):
        store = tile.plants[i]
        for n in range(grid.lanes):
            grid.store_power[n] += store.capacity[n]
            grid.store_energy[n] += store.generation[n]
    for n in range(grid.lanes):
        mean_factor = grid.demand[n] / grid.total_capacity[n]
        power = grid.storage_power[n] + grid.store_power[n] / grid.demand[n]
        energy = grid.storage_energy[n] + grid.store_energy[n] / grid.demand[n]
        grid.energy_slack[n] -= mean_factor * (grid.peak_energy[n] - energy)
        grid.peak_slack[n] -= mean_factor * (grid.peak_height[n] - power)
        grid.trough_slack[n] += mean_factor * (1.0 - 0.5 * grid.peak_height[n] + power)


@compiled
def _set_gates(gates: Row, grid: Row) -> None:
    """Gate k passes a swap as far as the tightest of the inequalities in the bits of k allows."""
    for k in range(1, 8):
        gate = gates[k]
        no_energy, no_peak, no_trough = 1e3 * (k & 1 == 0), 1e3 * (k & 2 == 0), 1e3 * (k & 4 == 0)
        for n in range(grid.lanes):
            slack = min(
                min(grid.energy_slack[n] + no_energy, grid.peak_slack[n] + no_peak), grid.trough_slack[n] + no_trough
            )
            gate.value[n] = smooth_step(0.5 + slack / grid.limit_width[n])
