"""Many members of one scenario in a single pass of the kernel."""

import numpy as np

from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.instruments.search import steer
from techladder.models.power.diffusion.lanes import own_memory
from techladder.models.power.diffusion.member_accounts import member_accounts, solve_for_accounts
from techladder.models.power.diffusion.output import SHORTFALL_TOLERANCE, served
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import solve, start_year_building
from techladder.models.variables import Batch

_SINGLE = np.float32  # enough for an ensemble, and half the memory to move


def simulate_members(setup: Setup, members: int, accounts: bool = False) -> Batch:
    steered = steer(setup, members)
    setup = steered.setup
    system, count = setup.system, len(setup.system.catalogue.generators)
    solution = (
        solve_for_accounts(setup, members) if accounts else solve(setup, members, brief=True, memory=own_memory())
    )
    invested = solution.plant_totals("invested")
    invested[:, 0] = start_year_building(setup)[1].sum(axis=0)
    generation = solution.plants("generation", _SINGLE)
    generation *= TWH_PER_GW_YEAR
    arrays = {
        "generation": generation[:, :, :count],
        "capacity": solution.plants("capacity", _SINGLE)[:, :, :count],
        "capital_cost": solution.plants("capital_cost", _SINGLE)[:, :, :count],
        "investment": invested / 1000,
        "demand": served(system, solution),
        "electricity_price": solution.grid("price"),
    }
    steering = {
        "carbon_price": system.policies["carbon_price"].max(axis=-2),
        "target_premium": steered.premium.max(axis=-2),
        "limit_missed": steered.missed,
    }
    arrays |= {name: np.broadcast_to(array, invested.shape) for name, array in steering.items()}
    if accounts:
        with np.errstate(all="ignore"):  # a failed member may hold anything
            arrays |= member_accounts(setup, solution, members)
    short = solution.grid("shortfall") > SHORTFALL_TOLERANCE[setup.options.investment] * solution.grid("demand")
    broken = ~np.isfinite(arrays["electricity_price"] + invested).all(axis=(1, 2))
    failures = dict.fromkeys(np.flatnonzero(broken).tolist(), "the engine gave values that are not finite")
    for member in np.flatnonzero(short.any(axis=(1, 2))).tolist():
        year, region = np.argwhere(short[member])[0]
        failures[member] = f"demand cannot be met in {system.catalogue.regions[region]} in {system.years[year]}"
    return Batch(arrays, failures)
