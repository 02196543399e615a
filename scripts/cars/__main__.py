"""Writes the derived tables of the studies of vehicles, and the reference values that imported studies start from."""

import argparse
from pathlib import Path

import techladder
from scripts.cars import reference
from scripts.cars.world import read, tables
from techladder.files.spreadsheet import csv_bytes
from techladder.models.cars.countries.outlook import MODES
from techladder.study.model import BUILT_IN

COUNTED = {"counted_electricity.csv": "current-policies", "counted_electricity-net-zero.csv": "net-zero"}


def counted(folder, scenario):
    """What `world`'s demand is taken to hold: the sector's use when it runs alone."""
    study = techladder.load(folder, overrides={"end_year": 2100})
    use = techladder.run(study, scenarios=scenario).data.electricity_use.sum("technology").isel(scenario=0)
    source = f"assumed: the study's own use in {scenario}"
    rows = [[r, "TWh/yr", *(float(f"{v:.5g}") for v in use.sel(region=r).values), source] for r in use.region.values]
    return [["region", "unit", *map(str, use.year.values), "source"], *rows]


def write_study(folder, derived):
    """Its tables, and then those that come from running it, which start out empty."""
    empty = {name: [["region", "year", "value", "unit"]] for name in COUNTED}
    for name, rows in (derived | empty | {"calibration.csv": [["parameter", "value", "unit"]]}).items():
        (folder / name).write_bytes(csv_bytes(rows))
    (folder / "calibration.csv").write_bytes(techladder.calibrate(folder).csv())
    for name, scenario in COUNTED.items():
        (folder / name).write_bytes(csv_bytes(counted(folder, scenario)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files; docs/studies.md lists them")
    data = parser.parse_args().data
    (BUILT_IN / "cars/countries/reference.csv").write_bytes(csv_bytes(reference.derive(data, read(data))))
    for mode in MODES:
        write_study(BUILT_IN / mode, tables(data, mode))


if __name__ == "__main__":
    main()
