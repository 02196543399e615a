"""One grid as one node, hour by hour.

Power is in multiples of mean demand, and stored energy in hours of it. A store's energy is what it can give back,
so its loss is taken on charging.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from techladder.arrays import Floats
from techladder.economics.roots import bisect
from techladder.models.power.compiling import kernel
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION, Profile

WEEK = 168  # hours
_BLOCK = 12  # hours that the search for firm need can pass over at once


@dataclass(frozen=True)
class Reservoir:
    """Plant with a limit on its mean output over the year, `energy`, which it may release in any hour."""

    power: float
    energy: float


@dataclass(frozen=True)
class SeasonalStore:
    """Charges only from surplus that the battery leaves, and ends the year no emptier than it began."""

    power: float
    energy: float
    round_trip: float


@dataclass(frozen=True, eq=False)
class Hours:
    """Traces. Demand = must_run + solar + wind - curtailed + battery + seasonal + reservoir + flexible + unserved.

    Solar and wind are gross, the stores are negative as they charge, and `stored` is the battery at each hour's end.
    """

    demand: Floats
    must_run: Floats
    solar: Floats
    wind: Floats
    curtailed: Floats
    battery: Floats
    seasonal: Floats
    reservoir: Floats
    flexible: Floats
    unserved: Floats
    stored: Floats

    @property
    def delivered(self) -> float:
        """The share of demand that wind and solar meet, net of curtailment and of what the stores keep or lose."""
        return float(np.mean(self.solar + self.wind - self.curtailed + self.battery + self.seasonal))

    def hardest_week(self) -> slice:
        """The week with the most unserved energy or, with none, the most load left by must-run, wind and solar."""
        lack = self.unserved if self.unserved.any() else self.demand - self.must_run - self.solar - self.wind
        weekly = np.convolve(np.maximum(lack, 0), np.ones(WEEK), "valid")
        ties = np.flatnonzero(weekly >= weekly.max() * (1 - 1e-12))
        run = ties[ties - ties[0] == np.arange(len(ties))]
        first = int(run[len(run) // 2])  # so that a short event stands in the middle
        return slice(first, first + WEEK)


def simulate(
    profile: Profile,
    solar: float,
    wind: float,
    storage: float,
    must_run: float,
    *,
    net_imports: float = 0.0,
    flexible: float = np.inf,
    reservoir: Reservoir | None = None,
    seasonal: SeasonalStore | None = None,
) -> Hours:
    """A year of one fleet, whose `net_imports` are the same in every hour.

    With a limit on `flexible` capacity, the stores keep back what the coming peaks need, and the battery may charge
    from flexible plant and start the year charged. The reservoir shaves the highest hours first. That is a rule, not
    an optimum, so with a reservoir or a seasonal store the unserved energy is an upper bound.
    """
    base = must_run_output(profile.demand, must_run)
    net = profile.demand - base - net_imports - solar * profile.solar - wind * profile.wind
    water = _shave(net, reservoir) if reservoir else np.zeros_like(net)
    net = net - water
    # The battery may count on the seasonal store's power, or not: that depends on how full the store gets.
    backing = [0.0, seasonal.power] if seasonal else [0.0]
    plans = [_run_stores(net, float(storage), float(flexible), extra, seasonal) for extra in backing]
    battery, stored, slow = min(plans, key=lambda plan: np.maximum(net - plan[0] - plan[2] - flexible, 0).sum())
    left = net - battery - slow
    return Hours(
        demand=profile.demand,
        must_run=base,
        solar=solar * profile.solar,
        wind=wind * profile.wind,
        curtailed=np.maximum(-left, 0),
        battery=battery,
        seasonal=slow,
        reservoir=water,
        flexible=np.clip(left, 0, flexible),
        unserved=np.where(left - flexible > 1e-7, left - flexible, 0.0),
        stored=stored,
    )


def firm_need(profile: Profile, solar: float, wind: float, storage: float, must_run: float) -> float:
    """The least dispatchable capacity, on top of must-run, that serves every hour with the battery held for peaks."""
    net = profile.demand - must_run_output(profile.demand, must_run) - solar * profile.solar - wind * profile.wind
    return float(firm_needs(net, np.array([float(storage)]), np.zeros(1))[0])


def must_run_output(demand: Floats, mean: float) -> Floats:
    """min(demand, level), at the level that gives this mean; all of demand from a mean of 1."""
    ordered, count = np.sort(demand), len(demand)
    means = (np.cumsum(ordered) + ordered * np.arange(count - 1, -1, -1)) / count
    return np.minimum(demand, np.interp(mean, np.r_[0, means], np.r_[0, ordered]))


def _shave(net: Floats, reservoir: Reservoir) -> Floats:
    def output(level: Floats) -> Floats:
        return np.clip(net - level, 0, reservoir.power)

    _, level = bisect(lambda level: output(level).mean() > reservoir.energy, 0.0, max(net.max(), 0.0), halvings=50)
    return output(level)


def _run_stores(
    net: Floats, storage: float, flexible: float, backing: float, seasonal: SeasonalStore | None
) -> tuple[Floats, Floats, Floats]:
    """The battery's output and content, and the seasonal store's output."""
    plant = (storage / STORAGE_DURATION, storage, ROUND_TRIP, flexible + backing, flexible)
    reserve = _reserve(net, *plant)
    battery, stored = _operate(net, reserve, reserve[0], *plant)
    return battery, stored, _run_seasonal(net - battery, seasonal, flexible) if seasonal else np.zeros_like(net)


def _run_seasonal(net: Floats, store: SeasonalStore, flexible: float) -> Floats:
    plant = (float(store.power), float(store.energy), float(store.round_trip), flexible, 0.0)
    reserve = _reserve(np.tile(net, 2), *plant)[: len(net) + 1]  # December saves for January

    def is_restored(start: Floats) -> bool:
        return bool(_operate(net, reserve, float(start), *plant)[1][-1] >= start)

    fullest_start, _ = bisect(is_restored, 0.0, store.energy, halvings=40)
    return _operate(net, reserve, float(fullest_start), *plant)[0]


@kernel("the hourly simulation")
def _reserve(net: Floats, power: float, energy: float, round_trip: float, firm: float, charger: float) -> Floats:
    """What a store must hold before each hour to meet later load above `firm`. Plant of `charger` may refill it.

    Equation D4.
    """
    reserve = np.zeros(len(net) + 1)
    for hour in range(len(net) - 1, -1, -1):
        needed = min(max(net[hour] - firm, 0.0), power)
        refill = min(max(charger - net[hour], 0.0), power)
        reserve[hour] = min(max(reserve[hour + 1] + needed - round_trip * refill, 0.0), energy)
    return reserve


@kernel("the hourly simulation")
def _operate(
    net: Floats,
    reserve: Floats,
    held: float,
    power: float,
    energy: float,
    round_trip: float,
    firm: float,
    charger: float,
) -> tuple[Floats, Floats]:
    """A store's output and content. It follows the net load as far as its reserve allows."""
    output, content = np.empty(len(net)), np.empty(len(net))
    for hour, load in enumerate(net):
        spare = held - reserve[hour + 1]
        flow = min(load, spare if spare > 0 else spare / round_trip)
        flow = max(flow, load - firm if load > firm else min(load - charger, 0.0))
        flow = min(max(flow, -power, (held - energy) / round_trip), power, held)
        held -= flow if flow > 0 else flow * round_trip
        output[hour], content[hour] = flow, held
    return output, content


@kernel("the hourly simulation", nogil=True, fastmath=True)
def firm_needs(net: Floats, sizes: Floats, guesses: Floats) -> Floats:
    """Firm need with each battery, which starts the year full: equation D3.

    The deepest discharge is convex and piecewise linear in capacity, so Newton's method ends on the exact root.
    """
    peaks = np.full((len(net) + _BLOCK - 1) // _BLOCK, -1e30)
    for block in range(len(peaks)):
        for load in net[block * _BLOCK : (block + 1) * _BLOCK]:
            peaks[block] = max(peaks[block], load)
    needs = np.empty(len(sizes))
    for i, energy in enumerate(sizes):
        least = max(peaks.max() - energy / STORAGE_DURATION, 0.0)
        capacity = max(guesses[i], least)
        for _ in range(100):
            depth, slope = _deepest(net, peaks, capacity, energy / STORAGE_DURATION)
            last, capacity = capacity, max(capacity + (depth - energy) / slope, least) if slope > 0 else least
            if abs(capacity - last) < 1e-11:
                break
        needs[i] = capacity
    return needs


@njit(nogil=True, fastmath=True)
def _deepest(net: Floats, peaks: Floats, capacity: float, power: float) -> tuple[float, float]:
    """The deepest discharge of a battery that serves only load above `capacity`, and its fall per unit of capacity."""
    depth = slope = deepest = steepness = 0.0
    for block, peak in enumerate(peaks):
        if depth == 0 and peak <= capacity:
            continue
        for load in net[block * _BLOCK : (block + 1) * _BLOCK]:
            lack = load - capacity
            if lack > 0:
                depth, slope = depth + lack, slope + 1
                if depth > deepest:
                    deepest, steepness = depth, slope
            elif depth > 0:
                depth += ROUND_TRIP * max(lack, -power)
                slope += ROUND_TRIP * (lack > -power)
                if depth <= 0:
                    depth = slope = 0.0
    return deepest, steepness
