"""Prints the first table of docs/benchmarks.md. It takes about eight minutes, and needs Linux or macOS."""

import argparse
import logging
import os
import platform
import tempfile
from functools import partial
from pathlib import Path

import techladder
from benchmarks import large_study, peer
from benchmarks.measuring import best_of, process
from techladder.analysis.blocks import run_block
from techladder.analysis.memory import BLOCK
from techladder.analysis.sampling import draw

ENSEMBLE = ["ensemble", "world", "--scenario", "current-policies", "--set", "end_year=2050"]


def single_runs(scratch, theirs):
    orders = large_study.load(scratch / "large")
    shares = techladder.load(scratch / "large", overrides=large_study.SHARES)
    rows = [("The peer's solve", f"{theirs:.1f} s", "")]
    for name, study in {
        "`techladder.run` at its size, with the market and trade": orders,
        "The share equations": shares,
    }.items():
        data = techladder.run(study).data
        assert (data.sizes["region"], data.sizes["technology"]) == (large_study.REGIONS, large_study.TECHNOLOGIES)
        assert (data.capacity.isel(year=-1).sum("region") > 0).all() and ("band_load" in data) == (study is orders)
        seconds = best_of(10, lambda study=study: techladder.run(study))
        rows.append((name, f"{seconds * 1e3:.0f} ms", f"**{theirs / seconds:.0f} times faster**"))
    return rows


def ensembles(scratch, theirs):
    rows = []
    for name, more in {
        "10,000 members of `world` to 2050, whole command, two threads": [],
        "The same with `--no-accounts`": ["--no-accounts"],
    }.items():
        seconds, memory = process([*ENSEMBLE, "-n", 10_000, "--threads", 2, *more], scratch)
        rows.append((name, f"{seconds:.0f} s", f"**{seconds / theirs:.1f} times the peer's solve**; {memory:,.0f} MB"))
    study, held = techladder.load("world", overrides={"end_year": 2050}), {}
    block = partial(run_block, study, "current-policies", "diffusion", draw(study, BLOCK, 0), held=held)
    one, two = (best_of(1, partial(block, threads)) for threads in (1, 2))
    return [
        *rows,
        (f"A block of {BLOCK:,} members, one thread", f"{one:.1f} s", ""),
        ("The same on two threads", f"{two:.1f} s", f"**{one / two:.2f} times one thread**"),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", type=Path, help="the archive of the peer's inputs")
    arguments = parser.parse_args()
    logging.getLogger("techladder").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        theirs = peer.warm_solve(arguments.inputs, scratch)
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
        print("| What | Time | Ratio, memory |\n|---|---|---|")
        for measure in (lambda: single_runs(scratch, theirs), lambda: ensembles(scratch, theirs)):
            print("\n".join(f"| {' | '.join(row)} |" for row in measure()), flush=True)


if __name__ == "__main__":
    main()
