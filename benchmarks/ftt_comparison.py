"""FTT_StandAlone's baseline beside techladder's run of the same inputs. It prints the table of docs/importers.md."""

import argparse
import logging
import tempfile
from pathlib import Path

import numpy as np

import techladder
from benchmarks import peer
from benchmarks.measuring import python_with

YEARS = [2022, 2030, 2050]
_SCRIPT = f"""
import json
from future_technology_transformation import RunFTT
model = RunFTT(progress_callback=lambda *arguments, **keywords: None)
model.run()
at = [year - 2051 for year in {YEARS}]
print(json.dumps([model.output["S0"][name][:, :, 0, at].sum(axis=0).tolist() for name in ("MEWG", "MEWE")]))
"""


def column(generation, emissions, fuels):
    shares = {
        fuel: 100 * generation[fuels == fuel].sum(axis=0) / generation.sum(axis=0)
        for fuel in ("coal", "gas", "nuclear", "hydro", "wind", "solar")
    }
    return (
        {"Generation, TWh": generation.sum(axis=0)}
        | {f"{fuel.capitalize()}, %": share for fuel, share in shares.items()}
        | {"Emissions, Mt CO2": emissions}
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the archive of the peer's inputs")
    logging.getLogger("techladder").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        folder = peer.unpack(parser.parse_args().inputs, Path(scratch))
        generation, emissions = map(np.array, python_with("peer", [peer.PACKAGE], _SCRIPT, cwd=folder))
        ours = techladder.run(techladder.import_ftt(folder, Path(scratch) / "study").folder).data.sel(
            year=YEARS, scenario="S0"
        )
    fuels = ours.fuel.values
    theirs = column(generation / 1000, emissions.sum(axis=0), fuels)
    own = column(ours.generation.sum("region").values.T, ours.emissions.sum(["region", "technology"]).values, fuels)
    print(
        "| The world | "
        + " | ".join(f"{who}, {year}" for year in YEARS for who in ("Peer", "Ours"))
        + " |\n"
        + "|---" * 7
        + "|"
    )
    for name in theirs:
        print(
            f"| {name} | "
            + " | ".join(f"{x:,.0f}" for pair in zip(theirs[name], own[name], strict=True) for x in pair)
            + " |"
        )


if __name__ == "__main__":
    main()
