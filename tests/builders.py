"""Small studies for tests, made in memory."""

import json
from pathlib import Path

from hypothesis import strategies as st
from typer.testing import CliRunner

import techladder
from techladder.cli import app
from techladder.errors import Problems
from techladder.models.power.parameters import POWER_PARAMETERS
from techladder.preparing import from_memory
from techladder.study.tables.table import table_of

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared/data"
UNITS = {parameter.name: parameter.unit for parameter in POWER_PARAMETERS}
# A plant that costs next to nothing to build, so that its levelised cost is its variable_om.
PLAIN = {
    **{"capital_cost": 1e-9, "lifetime": 20, "lead_time": 1, "capacity_factor": 0.5, "learning_rate": 0},
    **{"capital_spread": 0, "om_spread": 0.2, "fuel_spread": 0, "variable_om": 50, "substitution_speed": 10},
    **{"limit_width": 0.02, "cap_width": 0.1, "reserve_years": 10, "supply_lag": 2},
}

RULES = ("shares", "orders")
SHARES = {"diffusion.investment": "shares"}
ORDERED = {
    **{"availability": 0.85, "reservoir_slack": 0.3, "reserve_margin": 0.1, "fastest_closure": 0.1},
    "industry_seed": 0,
}
RESIDUAL = {
    **{"availability": 0.85, "solar_limit": 0.5, "wind_limit": 1.1, "solar_storable": 0.8, "wind_storable": 0.3},
    **{"cycled_fraction": 0.02, "seasonal_storable": 0.8, "reservoir_slack": 0.3, "backup_fraction": 0.8},
    **{"dispatch_spread": 50, "fastest_closure": 0.1, "firm_requirement": 1.3},
}
STORES = {
    "Battery": {"role": "daily_storage", "efficiency": 0.87, "capital_cost": 900, "variable_om": 0},
    "Cavern": {"role": "seasonal_storage", "efficiency": 0.4, "capital_cost": 3000, "variable_om": 0},
}


def small(
    technologies,
    *,
    years=30,
    regions=("A",),
    growth=0.0,
    policies=(),
    shared=None,
    tables=None,
    uncertainty=(),
    **settings,
):
    """A study from 2020. Each technology maps to its parameters and its start-year `generation` in each region."""
    listed = [["technology", "fuel", "role", "resource"]]
    parameters = [["technology", "region", "parameter", "value", "unit"]]
    parameters += [["", "", name, float(value), UNITS[name]] for name, value in (PLAIN | (shared or {})).items()]
    generation = [["technology", "region", "unit", "2020"]]
    for name, given in technologies.items():
        given = dict(given)
        listed.append([name, given.pop("fuel", "other"), given.pop("role", "baseload"), given.pop("resource", "")])
        if output := given.pop("generation", 0):
            generation += [[name, region, "TWh/yr", float(output)] for region in regions]
        parameters += [[name, "", key, float(value), UNITS[key]] for key, value in given.items()]
    total = sum(given.get("generation", 0) for given in technologies.values())
    rows = {
        "regions": [["region"], *([region] for region in regions)],
        "technologies": listed,
        "parameters": parameters,
        "generation": generation,
        "demand": [
            ["region", "unit", *(str(2020 + n) for n in range(years + 1))],
            *([region, "TWh/yr", *(total * (1.0 + growth) ** n for n in range(years + 1))] for region in regions),
        ],
    } | (tables or {})
    if uncertainty:
        rows["uncertainty"] = [list(uncertainty[0]), *(list(row.values()) for row in uncertainty)]
    return in_memory(rows, policies, **{"start_year": 2020, "end_year": 2020 + years} | settings)


def ordered(technologies, shared=None, **options):
    """A `small` study whose plant is ordered by cost, on the world's hours."""
    rule = {"power": {"dispatch": "hourly"}, "diffusion": {"investment": "orders"}}
    stores = {name: store for name, store in STORES.items() if name not in technologies}
    return small(technologies | stores, shared=ORDERED | (shared or {}), **rule | options)


def in_memory(tables, policies, **settings):
    """A study of any engine with one scenario, "only", from its tables' rows."""
    content = {
        **{"format_version": 1, "name": "small", "discount_rate": 0.05, "dollar_year": 2020},
        **{"tables": {name: f"{name}.csv" for name in tables}, "scenarios": {"only": {"policies": list(policies)}}},
    }
    held = [
        table_of(f"{name}.csv", ([cell if isinstance(cell, str) else float(cell) for cell in row] for row in rows))
        for name, rows in tables.items()
    ]
    return from_memory("study.yaml", json.dumps(content | settings, indent=1), held, Problems())


def uncertain(name, key, change, distribution, unit="1", **numbers):
    cells = {
        column: float(numbers[column]) if column in numbers else "" for column in ("low", "mode", "high", "mean", "sd")
    }
    return {"name": name, "input": key, "change": change, "distribution": distribution, "unit": unit, **cells}


def run_small(*args, **kwargs):
    """The first region's results."""
    return techladder.run(small(*args, **kwargs)).data.isel(scenario=0, region=0)


def with_resource(kind, affects, points, unit="USD/MWh", scope="region"):
    """Tables for one resource, "it", whose curve has `points` of (low, central, high, value) in region A."""
    region, quantity = "" if scope == "world" else "A", "TWh" if kind == "stock" else "TWh/yr"
    header = ["resource", "region", "quantity_low", "quantity", "quantity_high", "value", "quantity_unit", "value_unit"]
    return {
        "resources": [["resource", "kind", "scope", "affects"], ["it", kind, scope, affects]],
        "supply_curves": [header, *(["it", region, *map(float, point), quantity, unit] for point in points)],
    }


EVERY_POLICY = [
    {"kind": "carbon_price", "value": {2027: 20, 2040: 150}},
    {"kind": "capital_subsidy", "fuel": "solar", "value": 0.3, "from": 2028, "until": 2036},
    {"kind": "feed_in", "fuel": "wind", "value": 25, "from": 2030, "until": 2045},
    {"kind": "fuel_tax", "fuel": "gas", "value": 0.5, "from": 2033},
    {"kind": "ban", "technology": "Oil", "from": 2029},
    {"kind": "phase_out", "technology": "Coal", "region": ["advanced", "China"], "from": 2030, "year": 2048},
    {"kind": "capacity_cap", "technology": "Utility solar", "region": "China", "value": 2500},
    {"kind": "capacity_target", "technology": "Offshore wind", "region": "China", "value": {2035: 400, 2045: 900}},
    {"kind": "kick_start", "technology": ["Gas with CCS", "Biomass with CCS"], "value": 0.003, "year": 2032},
    {"kind": "max_share", "technology": "Rooftop solar", "value": 0.25},
    {"kind": "min_share", "technology": "Gas turbine", "value": 0.03},
]


def world_with_every_policy(**overrides):
    scenarios = {"every": {"policies": EVERY_POLICY}}
    return techladder.load("world", overrides={"scenarios": scenarios, **overrides})


def setup_of(study, scenario=None):
    return study.prepared.scenarios[scenario or study.scenarios[0]].unchanged


def command(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def edit(path, old, new):
    """Replace the first `old` in a file, and give the line that it was on."""
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return text[: text.index(old)].count("\n") + 1


ANY_PLANT = {
    "generation": st.floats(0.01, 100),
    "variable_om": st.floats(0, 300),
    "capital_cost": st.floats(100, 9000),
    "lifetime": st.floats(5, 80),
    "lead_time": st.floats(0.5, 8),
    "capacity_factor": st.floats(0.1, 0.8),
    "emission_factor": st.floats(-1, 1),
    "role": st.sampled_from(["baseload", "flexible", "variable", "reservoir"]),
    "fuel": st.sampled_from(["solar", "wind", "other"]),
}
