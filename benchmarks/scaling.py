"""Time and memory at ten times the regions of `world`, and for every country."""

import argparse
import logging
import tempfile
from pathlib import Path

import pandas as pd

import techladder
from benchmarks.measuring import process


def multiplied(folder, times):
    """`world` with each region there `times` over. Its copies join its groups, and share the world's pools."""
    techladder.new_study(folder, "world")
    for path in folder.glob("*.csv"):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        if "region" in table:
            own = table[table.region != ""]
            copies = [own.assign(region=own.region + f" {n}") for n in range(2, times + 1)]
            table = pd.concat([table, *copies])
        if path.stem == "links":
            copies = [
                table.assign(**{end: table[end] + f" {n}" for end in ("from", "to")}) for n in range(2, times + 1)
            ]
            table = pd.concat([table, *copies])
        if path.stem == "supply_curves":
            for column in table.filter(regex="^quantity(_low|_high)?$"):
                pooled = ((table.region == "") & (table[column] != "")).values
                table.loc[pooled, column] = [str(times * float(cell)) for cell in table[column][pooled]]
        table.to_csv(path, index=False)
    return folder


def compare(what, studies, scratch):
    found = [min(process(["run", study], scratch) for _ in range(3)) for study in studies]
    sizes = [len(pd.read_csv(study / "regions.csv")) for study in studies]
    (time, memory), (longer, more) = found
    print(
        f"| {what} | {sizes[0]} to {sizes[1]} | {time:.1f} to {longer:.1f} s, **{longer / time:.1f} times** | "
        f"{memory:,.0f} to {more:,.0f} MB, **{more / memory:.1f} times** |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("generation", type=Path, nargs="?", help="Our World in Data's electricity by source")
    file = parser.parse_args().generation
    logging.getLogger("techladder").setLevel(logging.ERROR)
    print("| `run` of | Regions | Time | Memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        compare("`world`, with copies of its regions", [multiplied(scratch / str(n), n) for n in (1, 10)], scratch)
        if file:
            for name, regions in {"grouped": None, "each": "all"}.items():
                techladder.import_owid(file, scratch / name, regions=regions)
            compare("All countries, grouped or each alone", [scratch / "grouped", scratch / "each"], scratch)


if __name__ == "__main__":
    main()
