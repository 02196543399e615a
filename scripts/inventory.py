"""Writes each country's whole CO2, within which a coupled run places the sectors that it models."""

import argparse
from pathlib import Path

import pandas as pd

from techladder.files.spreadsheet import csv_bytes
from techladder.study.model import BUILT_IN

YEAR = 2021
LEFT_OUT = ["Entity", "Year", "Land use change and forestry", "Bunker fuels"]
SOURCE = f"Climate Watch (CC BY 4.0), {YEAR}: our sum of its sectors without land use and bunkers"


def derive(data):
    table = pd.read_csv(data / "emissions/owid_co2_by_sector.csv")
    table = table[(table.Year == YEAR) & (table.Code.str.len() == 3)].set_index("Code").drop(columns=LEFT_OUT)
    rows = [[code, float(f"{tonnes / 1e6:.3g}"), "Mt CO2/yr", SOURCE] for code, tonnes in table.sum(axis=1).items()]
    return [["country", "value", "unit", "source"], *sorted(rows)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files; docs/studies.md lists them")
    (BUILT_IN / "inventory/co2.csv").write_bytes(csv_bytes(derive(parser.parse_args().data)))
