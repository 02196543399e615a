"""`world` at the peer's size, with every feature of the engine at work."""

import pandas as pd

import techladder

REGIONS, TECHNOLOGIES, YEARS, STEPS_PER_YEAR = 71, 22, 28, 20
ABSENT = [
    *("Coal with CCS", "Gas with CCS", "Biomass with CCS", "Small modular reactor"),
    *("Floating offshore wind", "Enhanced geothermal", "Waste"),
]
POLICIES = [
    {"kind": "carbon_price", "value": {2027: 20, 2050: 150}},
    {"kind": "capital_subsidy", "fuel": "solar", "value": 0.2},
    {"kind": "feed_in", "fuel": "wind", "value": 10},
    {"kind": "fuel_tax", "fuel": "gas", "value": 0.2},
    {"kind": "ban", "technology": "Oil", "from": 2035},
    {"kind": "phase_out", "technology": "Coal", "region": "advanced", "year": 2045},
    {"kind": "capacity_cap", "technology": "Utility solar", "region": "China", "value": 800},
    {"kind": "capacity_target", "technology": "Offshore wind", "region": "China", "value": 100, "year": 2040},
    {"kind": "max_share", "technology": "Rooftop solar", "value": 0.3},
    {"kind": "min_share", "technology": "Gas turbine", "value": 0.02},
    # Seeding the absent technologies keeps the share equations from skipping any pair.
    {"kind": "kick_start", "technology": ABSENT, "value": 1e-5, "year": 2040},
]
ORDERS = {  # with the market and trade, where the peer has load bands
    "end_year": 2024 + YEARS,
    "parameters.demand_elasticity": -0.2,
    "scenarios": {"everything": {"policies": POLICIES}},
}
SHARES = ORDERS | {  # the peer's equations of investment, and its steps
    "diffusion.investment": "shares",
    "steps_per_year": STEPS_PER_YEAR,
    "power.grid_limits": True,
    "parameters.peak_height": 0.3,
    "parameters.peak_energy": 0.05,
}

SUMMED = [
    *("generation", "capacity", "ages", "additions", "projects", "pumped_storage"),
    *("demand", "demand-net-zero", "history", "supply_curves", "net_imports"),
]


def load(folder, overrides=ORDERS):
    """Each region is split into three or four alike, and a second kind of biomass plant is added."""
    techladder.new_study(folder, "world")
    names = pd.read_csv(folder / "regions.csv").region
    copies = {name: len(range(index, REGIONS, len(names))) for index, name in enumerate(names)}
    for path in folder.glob("*.csv"):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        if path.stem in ("technologies", "parameters"):
            table = pd.concat([table, table[table.technology == "Biomass"].assign(technology="Waste")])
        if "region" in table:
            table = pd.concat([_split(rows, copies.get(name, 1), path.stem) for name, rows in table.groupby("region")])
        if path.stem == "links":
            table = pd.concat([_links(row, copies) for _, row in table.groupby(level=0)])
        table.to_csv(path, index=False)
    return techladder.load(folder, overrides=overrides)


def _links(row, copies):
    """Each part of a region is linked to the same part of its neighbour."""
    counts = [copies[row[end].item()] for end in ("from", "to")]
    row = row.assign(value=pd.to_numeric(row.value) / max(counts))
    suffixes = ["", *(f" {n + 1}" for n in range(1, min(counts)))]
    return pd.concat([row.assign(**{end: row[end] + suffix for end in ("from", "to")}) for suffix in suffixes])


def _split(rows, count, kind):
    if kind in ("calibration", "parameters"):
        is_amount = rows.parameter.isin(["start_pace", "idle_capacity"])
        rows = rows.assign(value=pd.to_numeric(rows.value) / (1 + is_amount * (count - 1)))
    if kind in SUMMED:
        amounts = [
            column for column in rows if column.isdigit() or column in ("quantity", "quantity_low", "quantity_high")
        ]
        amounts += ["value"] if kind == "net_imports" else []
        rows = rows.assign(**{column: pd.to_numeric(rows[column]) / count for column in amounts})
    return pd.concat([rows.assign(region=rows.region + (f" {n + 1}" if n else "")) for n in range(count)])
