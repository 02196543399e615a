"""The planner's representative days beside a chronological PyPSA plan, for three countries with the same costs.

Each is one node, built anew for one year. The argument is the folder of public data, which has the hourly series.
PyPSA gets every third hour, since it takes many minutes on all 8,760. We use the shipped days, of every hour.
"""

import json
import sys
from pathlib import Path

import numpy as np

import techladder
from benchmarks.measuring import python_with
from scripts.grids.series import measured_years
from techladder.errors import Problems
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION
from techladder.preparing import from_memory
from techladder.study.tables.table import table_of

RATE, LIFE, AVAILABLE, DEMAND, HYDROGEN_RETURN = 0.05, 25, 0.9, 876.0, 0.38  # the demand is a mean of 100 GW
CARBON_PRICES = (30, 150)  # USD/t
EVERY = 3  # hours
YEARLY = np.log1p(RATE) / (1 - (1 + RATE) ** -LIFE) + 0.02  # rent and upkeep, over capital cost
# Made up. Capacity factors of solar and wind; then role, fuel, USD/kW and USD/MWh, and t CO2/MWh.
COUNTRIES = {"DEU": (0.11, 0.28), "IND": (0.19, 0.2), "USA": (0.22, 0.36)}
PLANTS = {
    "nuclear": ("baseload", "nuclear", 8000, 13, 0),
    "combined cycle": ("flexible", "other", 1100, 60, 0.4),
    "turbine": ("flexible", "other", 600, 85, 0.6),
    "solar": ("variable", "solar", 500, 0, 0),
    "wind": ("variable", "wind", 1300, 0, 0),
    "battery": ("daily_storage", "", 500, 0, 0),
    "hydrogen": ("seasonal_storage", "", 3000, 0, 0),
}
_PYPSA = """
import json, logging, sys
import numpy as np, pypsa
logging.disable(logging.WARNING)
m, plans = json.load(sys.stdin), {}
for country, hours in m["hours"].items():
    n = pypsa.Network()
    n.set_snapshots(range(len(hours["demand"])))
    n.snapshot_weightings = n.snapshot_weightings * m["every"]
    n.add("Bus", "grid")
    n.add("Load", "demand", bus="grid", p_set=np.array(hours["demand"]))
    for name, (role, _, capital, running) in m["plants"].items():
        common = dict(bus="grid", p_nom_extendable=True, capital_cost=capital * m["rent"], marginal_cost=running / 1e3)
        if name in m["stores"]:
            n.add("StorageUnit", name, cyclic_state_of_charge=True, **m["stores"][name], **common)
        else:
            most = np.array(hours[name]) if role == "variable" else m["available"]
            n.add("Generator", name, p_max_pu=most, p_min_pu=m["available"] * (role == "baseload"), **common)
    n.optimize(solver_name="highs", log_to_console=False, solver_options={"solver": "ipm", "run_crossover": "off"})
    capacity = {**n.generators.p_nom_opt, **n.storage_units.p_nom_opt}
    plans[country] = [capacity, (m["every"] * n.generators_t.p.sum() / 1e3).to_dict(), n.objective / 1e3]
print(json.dumps([plans, pypsa.__version__]))
"""


def our_plan(country, plants):
    """GW, TWh and billion USD in the last year, when none of the first year's plant is left."""
    factors = dict(zip(("solar", "wind"), COUNTRIES[country], strict=True))
    factors |= {"nuclear": AVAILABLE, "hydrogen": 0.12}
    rows = [["", "lifetime", LIFE, "yr"], ["", "lead_time", 1, "yr"], ["", "availability", AVAILABLE, "1"]]
    rows += [["", name, 0, "1"] for name in ("learning_rate", "reserve_margin", "reservoir_slack")]
    rows += [["battery", "efficiency", ROUND_TRIP, "1"], ["hydrogen", "efficiency", HYDROGEN_RETURN, "1"]]
    for name, (*_, capital, running) in plants.items():
        rows += [[name, "capital_cost", capital, "USD/kW"], [name, "fixed_om", 0.02 * capital, "USD/kW/yr"]]
        rows += [[name, "variable_om", running, "USD/MWh"], [name, "capacity_factor", factors.get(name, 0.4), "1"]]
    tables = {
        "regions": [["region", "grid"], [country, country]],
        "technologies": [["technology", "role", "fuel"], *([name, *row[:2]] for name, row in PLANTS.items())],
        "parameters": [["technology", "parameter", "value", "unit"], *([t, p, float(v), u] for t, p, v, u in rows)],
        "generation": [["technology", "unit", "2020"], ["combined cycle", "TWh/yr", DEMAND]],
        "demand": [["unit", "2020", "2045"], ["TWh/yr", DEMAND, DEMAND]],
    }
    settings = {
        **{"format_version": 1, "name": "hours", "engine": "least-cost", "power": {"dispatch": "hourly"}},
        **{"start_year": 2020, "end_year": 2045, "discount_rate": RATE, "dollar_year": 2020},
        **{"least_cost": {"vintage": True, "periods": [2045]}, "scenarios": {"only": {}}},
        "tables": {name: f"{name}.csv" for name in tables},
    }
    held = [table_of(f"{name}.csv", rows) for name, rows in tables.items()]
    data = techladder.run(from_memory("study.yaml", json.dumps(settings), held, Problems())).data
    data = data.sel(year=2045).squeeze(["scenario", "region"])
    capacity = data.capacity.to_series().to_dict() | data.storage_capacity.to_series().to_dict()
    output = data.generation.to_series().to_dict()
    cost = sum(capacity[name] * row[2] * YEARLY + output.get(name, 0) * row[3] for name, row in plants.items())
    return capacity, output, cost / 1e3


def thinned_years(folder):
    """Each country's demand, solar and wind, each with a mean of 1."""
    years = {country: year.profile for country, year in measured_years(folder / "hourly").items()}
    kept = {c: np.array([years[c].demand, years[c].solar, years[c].wind])[:, ::EVERY] for c in COUNTRIES}
    return {country: each / each.mean(axis=1, keepdims=True) for country, each in kept.items()}


def their_plans(shapes, plants):
    hours = {}
    for country, factors in COUNTRIES.items():
        series = shapes[country] * np.array([DEMAND / 8.76, *factors])[:, None]
        hours[country] = dict(zip(("demand", "solar", "wind"), series.tolist(), strict=True))
    stores = {
        "battery": {"max_hours": STORAGE_DURATION, "efficiency_store": ROUND_TRIP},
        "hydrogen": {"max_hours": 8760, "efficiency_store": HYDROGEN_RETURN, "p_max_pu": AVAILABLE},
    }
    model = {"hours": hours, "plants": plants, "stores": stores, "rent": YEARLY, "available": AVAILABLE, "every": EVERY}
    return python_with("pypsa", ["pypsa", "highspy"], _PYPSA, input=json.dumps(model))


def rows(shapes, price):
    plants = {name: (*row[:3], row[3] + price * row[4]) for name, row in PLANTS.items()}
    theirs, version = their_plans(shapes, plants)
    for country in COUNTRIES:
        plans = {f"PyPSA {version}": theirs[country], "ours": our_plan(country, plants)}
        for who, (capacity, output, cost) in plans.items():
            gas = (output["combined cycle"] + output["turbine"]) / DEMAND
            total = f"{1e3 * cost / DEMAND:.1f}" + f", **{cost / theirs[country][2] - 1:+.1%}**" * (who == "ours")
            yield [str(price), country, who, *(f"{abs(capacity[name]):.0f}" for name in PLANTS), f"{gas:.1%}", total]


def main(folder):
    shapes = thinned_years(folder)
    header = ["USD/t CO2", "Country", "Plan", *(f"{name.capitalize()}, GW" for name in PLANTS), "From gas", "USD/MWh"]
    print(f"| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for price in CARBON_PRICES:
        for cells in rows(shapes, price):
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "../shared/data"))
