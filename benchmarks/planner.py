"""The least-cost engine beside PyPSA on one model, and its time, memory and gap on the built-in studies."""

import json
import logging
import os
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

import techladder
from benchmarks.measuring import in_turns, process, python_with
from techladder.errors import Problems
from techladder.preparing import from_memory
from techladder.study.tables.table import table_of

STEP, RATE, LIFE, FACTOR = 5, 0.05, 25, 0.75
YEARS = np.arange(2005, 2155, STEP)
DEMAND = 16_000 * 1.012 ** (YEARS - YEARS[0])  # TWh
CAP = np.interp(YEARS, [2005, 2100], [14_000, 2_000])  # Mt CO2
# Made up: USD/kW, USD/MWh, t CO2/MWh, and the most GW a year.
PLANTS = {
    f"plant {n}": (600.0 + 420 * n, 52.0 - 4.4 * n + n % 3, max(0.95 - 0.13 * n, 0), 45.0 + 9 * n) for n in range(12)
}
_PYPSA = """
import json, logging, sys, time
import numpy as np, pandas as pd, pypsa
logging.disable(logging.WARNING)
m = json.load(sys.stdin)
def solve():
    n, years = pypsa.Network(), m["years"]
    n.set_snapshots(pd.MultiIndex.from_product([years, [0]]))
    n.investment_periods = years
    n.investment_period_weightings["objective"] = m["weights"]
    n.investment_period_weightings["years"] = 1.0
    n.snapshot_weightings = n.snapshot_weightings * 8.76
    n.add("Bus", "grid")
    n.add("Load", "demand", bus="grid", p_set=pd.Series(m["load"], n.snapshots))
    for name, (capital, running, carbon, most) in m["plants"].items():
        n.add("Carrier", name, co2_emissions=carbon)
        n.add("Generator", [f"{name} {y}" for y in years], bus="grid", carrier=name, build_year=years,
              lifetime=m["life"], p_nom_extendable=True, p_nom_max=most * m["step"], p_max_pu=m["factor"],
              capital_cost=capital * m["rent"], marginal_cost=running)
    n.add("Generator", "inherited", bus="grid", carrier="plant 0", p_nom=m["fleet"],
          marginal_cost=m["plants"]["plant 0"][1], p_max_pu=pd.Series(m["left"], n.snapshots))
    for year, cap in zip(years, m["cap"]):
        n.add("GlobalConstraint", f"cap {year}", type="primary_energy", carrier_attribute="co2_emissions",
              sense="<=", constant=cap, investment_period=year)
    n.optimize(multi_investment_periods=True, solver_name="highs", log_to_console=False)
    return n.objective
times = []
for _ in range(2):
    start = time.process_time()
    cost = solve()
    times.append(time.process_time() - start)
print(json.dumps([min(times), cost, pypsa.__version__]))
"""


def our_study():
    general = {
        "lifetime": (LIFE, "yr"),
        "lead_time": (1, "yr"),
        "capacity_factor": (FACTOR, "1"),
        "learning_rate": (0, "1"),
    }
    own = {"capital_cost": "USD/kW", "variable_om": "USD/MWh", "emission_factor": "t CO2/MWh", "max_additions": "GW/yr"}
    tables = {
        "regions": [["region"], ["World"]],
        "technologies": [["technology", "fuel", "role"], *([name, "other", "baseload"] for name in PLANTS)],
        "parameters": [
            ["technology", "parameter", "value", "unit"],
            *(["", name, float(value), unit] for name, (value, unit) in general.items()),
            *([name, key, float(v), own[key]] for name, row in PLANTS.items() for key, v in zip(own, row, strict=True)),
        ],
        "generation": [["technology", "unit", "2005"], ["plant 0", "TWh/yr", float(DEMAND[0])]],
        "demand": [["unit", *map(str, YEARS)], ["TWh/yr", *DEMAND.tolist()]],
    }
    cap = {"kind": "emission_cap", "value": dict(zip(YEARS[1:].tolist(), CAP[1:].tolist(), strict=True))}
    settings = {
        **{"format_version": 1, "name": "linear", "engine": "least-cost", "least_cost": {"vintage": True}},
        **{"start_year": 2005, "end_year": 2150, "discount_rate": RATE, "dollar_year": 2005},
        **{"tables": {name: f"{name}.csv" for name in tables}, "scenarios": {"capped": {"policies": [cap]}}},
    }
    held = [table_of(f"{name}.csv", rows) for name, rows in tables.items()]
    return from_memory("study.yaml", json.dumps(settings), held, Problems())


def beside_pypsa():
    """Discounting is worked out here afresh. PyPSA has no observed first year, so its cost is added."""
    force, since = np.log(1 + RATE), YEARS - YEARS[0]
    edges = np.clip([*(since - STEP / 2), np.inf], 0, since[-1])
    weights = -np.diff(np.exp(-force * edges)) / force
    model = {
        **{"years": YEARS[1:].tolist(), "weights": weights[1:].tolist(), "load": (DEMAND[1:] / 8.76).tolist()},
        **{"plants": PLANTS, "life": LIFE, "step": STEP, "factor": FACTOR, "rent": force / -np.expm1(-force * LIFE)},
        **{"fleet": DEMAND[0] / 8.76 / FACTOR, "left": (FACTOR * (1 - since[1:] / LIFE).clip(0)).tolist()},
        "cap": CAP[1:].tolist(),
    }
    study = our_study()
    # Processor time, in turns: a run of ours is so short that one busy moment could otherwise double it.
    peers, runs = in_turns(
        3,
        partial(python_with, "pypsa", ["pypsa", "highspy"], _PYPSA, input=json.dumps(model)),
        lambda: min(timeit.repeat(partial(techladder.run, study), "gc.enable()", time.process_time, 30, 1)),
    )
    theirs, cost, version = min(peers)
    cost = (cost + weights[0] * DEMAND[0] * PLANTS["plant 0"][1]) / 1000
    ours, found = min(runs), techladder.run(study).data.total_cost.item()
    if abs(found / cost - 1) > 1e-6:
        raise SystemExit(f"The objectives differ: {found} against PyPSA's {cost}.")
    return [
        (f"PyPSA {version}, build and solve", f"{theirs:.2f} s", ""),
        (
            "`techladder.run`, the same model",
            f"{ours * 1e3:.0f} ms",
            f"**{theirs / ours:.0f} times faster**; objectives differ by {abs(found / cost - 1):.0e}",
        ),
    ]


def children_seconds():
    used = os.times()
    return used.children_user + used.children_system


def built_in(scratch):
    cases = [
        ["generis-2007", "--scenario", "bau"],
        ["generis-2007", "--scenario", "450ppm"],
        ["generis-2007", "--scenario", "bau-electricity", "--prove"],
        ["generis-2007", "--scenario", "450ppm-electricity", "--prove"],
        ["world", "--engine", "least-cost", "--scenario", "current-policies"],
        ["world", "--engine", "least-cost", "--scenario", "current-policies", "--prove"],
    ]
    for case in cases:
        before = children_seconds()
        _, megabytes = process(["run", *case], scratch)
        seconds = children_seconds() - before
        gap = techladder.open_result(scratch / "out").data.gap.max().item()
        yield f"`run {' '.join(case)}`", f"{seconds:.0f} s", f"{megabytes:,.0f} MB; proven gap {100 * gap:.2g}%"


def main():
    logging.getLogger("techladder").setLevel(logging.ERROR)
    print("| What | Time | Ratio, memory, gap |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (beside_pypsa(), built_in(Path(folder))):
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
