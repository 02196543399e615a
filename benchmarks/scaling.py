"""Time and memory at ten times the regions of `world`."""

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
        if path.stem == "supply_curves":
            for column in table.filter(regex="^quantity(_low|_high)?$"):
                pooled = ((table.region == "") & (table[column] != "")).values
                table.loc[pooled, column] = [str(times * float(cell)) for cell in table[column][pooled]]
        table.to_csv(path, index=False)
    return folder


def main():
    print("| What | Time | Memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        scratch, found = Path(folder), []
        for times in (1, 10):
            study = multiplied(scratch / str(times), times)
            found.append(min(process(["run", study], scratch) for _ in range(2)))
            print(f"| `run` on {20 * times} regions | {found[-1][0]:.1f} s | {found[-1][1]:,.0f} MB |")
    print(f"| Ratio | {found[1][0] / found[0][0]:.1f} | {found[1][1] / found[0][1]:.1f} |")


if __name__ == "__main__":
    main()
