"""Writes a small result of every kind and engine: `python -m tests.samples.make`.

They go to the folder of today's `REVISION`, which is made anew until it is released and never after.
"""

import logging
import tempfile
from pathlib import Path

import techladder
from techladder.files import netcdf
from techladder.files.atomic import write_files
from techladder.registry import engines
from techladder.result import KINDS
from techladder.version import REVISION
from tests.builders import RESIDUAL, ROOT, STORES, small, uncertain
from tests.models.cars.showroom import outlook_file, showroom
from tests.models.heat.street import street

FOLDER = Path(__file__).parent / f"revision-{REVISION}"
ISLAND = ROOT / "examples/island"


def until(year, study):
    return techladder.load(study, overrides={"end_year": year})


def country():
    """By orders, with the market and a stored calibration."""
    return until(2030, "Kenya")


def coupled():
    coal = {"fuel": "coal", "role": "flexible", "generation": 100, "fuel_cost": 20, "emission_factor": 0.9}
    battery = STORES["Battery"] | {"learning_rate": 0.2, "experience": 1}
    grid = small({"Coal": coal, **STORES, "Battery": battery}, years=5, shared=RESIDUAL, power={"dispatch": "residual"})
    fuel = uncertain("Fuel", "fuel_price", "factor", "uniform", low=0.5, high=1.5)
    return techladder.couple(showroom(end_year=2025, tables={"uncertainty": [[*fuel], [*fuel.values()]]}), grid)


def hindcast():
    fuels = ("coal", "gas", "solar", "oil", "nuclear", "hydro", "wind", "bioenergy")
    header = "Entity,Code,Year," + ",".join(f"Electricity from {fuel} - TWh" for fuel in fuels)
    made_up = (f"Spain,ESP,{2005 + t},{40 - t},30,{1 + t},1,5,9,3,1" for t in range(10))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "generation.csv"
        file.write_text("\n".join([header, *made_up]), encoding="utf-8")
        return techladder.hindcast(file, origin=2011, horizon=3)


def sales_hindcast():
    with tempfile.TemporaryDirectory() as folder:
        return techladder.hindcast(outlook_file(Path(folder) / "ev.csv"), origin=2019, horizon=5, sector="cars")


RECIPES = {
    "run-orders": lambda: techladder.run(country(), "carbon-price"),
    "run-shares": lambda: techladder.run(until(2030, ISLAND)),
    "run-least-cost": lambda: techladder.run(until(2035, ISLAND), "subsidy", "least-cost"),
    "run-markets": lambda: techladder.run(until(2031, ROOT / "examples/two-regions")),
    "run-wedges": lambda: techladder.run("stabilisation", "stabilised"),
    "run-cars": lambda: techladder.run(showroom(end_year=2025)),
    "run-heat": lambda: techladder.run(street(end_year=2025)),
    "coupled": coupled,
    "coupled-ensemble": lambda: techladder.ensemble(coupled(), 4),
    "ensemble": lambda: techladder.ensemble(until(2030, ISLAND), 8),
    "sensitivity": lambda: techladder.sensitivity(ISLAND, "emissions", samples=16),
    "threshold": lambda: techladder.threshold(ISLAND, "carbon_price", "emissions<=0.5", probability=0.5, members=8),
    "appraisal": lambda: techladder.appraise(country(), "carbon-price", "current-trends", members=8),
    "optimum": lambda: techladder.optimise(ISLAND, "carbon_price", "emissions<=0.5", members=8),
    "sweep": lambda: techladder.sweep(ISLAND, {"carbon_price": [0, 50]}),
    "climate": lambda: techladder.climate(techladder.run(ISLAND, "as-today"), "constant"),
    "hindcast": hindcast,
    "sales-hindcast": sales_hindcast,
}


def lacking(results):
    """The kinds of result, and the engines' runs, of which there is none among `results`."""
    found = {(result.data.attrs["kind"], result.data.attrs["engine"]) for result in results}
    kinds = [kind for kind in KINDS if kind not in {each for each, _ in found}]
    return kinds + [f"run by {engine}" for engine in engines() if ("run", engine) not in found]


def main():
    logging.getLogger("techladder").setLevel(logging.ERROR)
    results = {f"{name}.nc": make() for name, make in RECIPES.items()}
    write_files(FOLDER, {name: netcdf.to_bytes(result.data) for name, result in results.items()})
    if missing := lacking(results.values()):
        raise SystemExit(f"Add to RECIPES in {__file__}: {', '.join(missing)}.")


if __name__ == "__main__":
    main()
