"""The factors times observed activity, beside published totals. Each table is a header and its rows."""

import numpy as np
import pandas as pd

from scripts.impacts import pollution
from techladder.impacts import method
from techladder.impacts.countries import column, constant, rows
from techladder.impacts.factors import PlantKind, power_factors

_CODES = {"World": None, "China": "CHN", "India": "IND", "United States": "USA", "Germany": "DEU"}
_FOSSIL = ["coal", "gas", "oil"]
_PLANT = {  # IRENA's columns, and the kinds that each is shared out among
    "solar PV": {"solar": ["solar", "rooftop solar"]},
    "wind": {"wind_onshore": ["wind"], "wind_offshore": ["offshore wind"]},
    "hydro": {"hydro": ["hydro"]},
}
_INVENTORY_YEARS = {2012: 2010, 2017: 2017, 2019: 2019, 2010: 2010}  # later ones take the shipped factors


def _countries(region):
    return [_CODES[region]] if _CODES[region] else [row["country"] for row in rows("countries")]


def _plant_jobs(data, region, scope, year):
    """With equipment made at home, net additions, and half of solar on roofs."""
    table = pd.read_parquet(data / "power/irena_capacity_2000_2024_thirdparty.parquet").set_index(["year", "iso3"])
    codes, total = _countries(region), 0.0
    for name, kinds in _PLANT[scope].items():
        before, now = (table[f"capacity_gw_{name}"][y].reindex(codes).fillna(0).values for y in (year - 1, year))
        factors = power_factors([PlantKind("other", kind) for kind in kinds], [(code,) for code in codes])
        new = {"building": (now - before).clip(0) / len(kinds), "relative_cost": 1.0}
        total += method.construction_jobs(factors, **new).sum() + method.manufacturing_jobs(factors, **new).sum()
        total += method.operation_jobs(factors, capacity=now / len(kinds), relative_cost=1.0).sum()
    return total


def _supply_jobs(data, fuel, year):
    """For all of the world's production, and not only that for power."""
    table = pd.read_csv(data / "impacts/ei_fuel_production_consumption.csv.gz").dropna(subset="iso3")
    produced = table[table.year == year].set_index("iso3")[f"{fuel}_production_ej"]
    return 1000 * produced.reindex(_countries("World")).fillna(0).values @ column("power", "fuel_jobs", fuel)


def _air(data, region, fuels, year):
    codes = _countries(region)
    factors = power_factors([PlantKind(fuel, fuel) for fuel in fuels], [(code,) for code in codes])
    factors["pollution_control"] = np.zeros((1, 1))
    year = _INVENTORY_YEARS.get(year, year)
    if year in _INVENTORY_YEARS.values():
        then = pollution.power_factors(data, pollution.places(data).oecd == 1, year)
        for name in pollution.SPECIES:
            factors[f"{name.lower()}_factor"] = then[name].unstack().loc[fuels, codes].values
    activity = {
        "energy": pollution.generation(data, year).reindex(codes)[fuels].fillna(0).values.T[None],
        "years": [year],
    }
    so2, nox, *_ = method.air_pollution(factors, **activity).sum(axis=(0, 2, 3))
    return {"kt SO2": so2, "kt NOx": nox, "deaths": method.deaths(factors, **activity).sum()}


def _ours(data, row, scope):
    if row.unit != "jobs":
        return _air(data, row.region, ["coal"] if "coal" in scope else _FOSSIL, row.year)[row.unit]
    if scope in _PLANT:
        return _plant_jobs(data, row.region, scope, row.year)
    return _supply_jobs(data, scope.removesuffix(" supply"), row.year)


def published(data):
    found = []
    for row in pd.read_csv(data / "impacts/published_totals.csv.gz").itertuples():
        scope = row.scope.partition(" (")[0]
        ours, kind = _ours(data, row, scope), "air_pollution" if row.unit.startswith("kt") else row.unit
        inside = constant(f"least_{kind}") <= row.value / ours <= constant(f"most_{kind}")
        figures = (f"{float(f'{value:.2g}'):,.0f}" for value in (ours, row.value))
        what = f"{row.unit[0].upper() + row.unit[1:] if row.unit.islower() else row.unit}, {scope}"
        publisher = row.publisher.partition(":")[0]
        found.append(
            [what, row.region, row.year, *figures, f"{ours / row.value:.1f}", "yes" if inside else "**no**", publisher]
        )
    return ["Total", "Region", "Year", "Ours", "Published", "Ratio", "In our range", "Publisher"], found
