"""Prints the tables of docs/benchmarks.md on finding a package. Times are the processor's, on one thread."""

import logging
import time

import numpy as np

import techladder

YEAR, CUT = 2040, 0.6  # the target is this far below the baseline's emissions
COUNTRIES = ("Vietnam", "India", "Poland", "South Africa")
LEVERS = {
    "carbon_price": 21,
    "phase_out.Coal": 8,
    "auction.Utility solar": 13,
    "capital_subsidy.wind": 7,
}  # grid points
FINER = 9  # points for each lever, between the neighbours of the best so far


def timed(work, *arguments, **options):
    start = time.process_time()
    return work(*arguments, threads=1, **options), time.process_time() - start


def cheapest_on_a_grid(study, most, ranges):
    """The least resource cost on a grid over the `ranges`, and then on a finer one around its best. Also the runs."""
    axes = {key: np.linspace(*between, count) for (key, count), between in zip(LEVERS.items(), ranges, strict=True)}
    least, runs = np.inf, 0
    for _ in range(2):
        axes["phase_out.Coal"] = np.unique(axes["phase_out.Coal"].round())
        table = techladder.sweep(study, axes, year=YEAR, threads=1).summary()
        best = table.loc[table.resource_cost[table.emissions <= most].idxmin()]
        least, runs = min(least, best.resource_cost), runs + len(table)
        for key, axis in axes.items():
            at = np.abs(axis - best[key]).argmin()
            axes[key] = np.linspace(axis[max(at - 1, 0)], axis[min(at + 1, len(axis) - 1)], FINER)
    return least, runs


def searches():
    print("| Country | Search | Its runs | The grid's runs | Extra cost, over the grid's | At 80% | Checked chance |")
    print("|---" * 7 + "|")
    for country in COUNTRIES:
        study = techladder.load(country)
        emitted = techladder.run(study, study.scenarios[0]).data.emissions.sel(year=YEAR).sum()
        most = float(f"{(1 - CUT) * float(emitted):.2g}")
        asked = (study, list(LEVERS), f"emissions<={most}")
        found, seconds = timed(techladder.optimise, *asked, year=YEAR)
        surely, longer = timed(techladder.optimise, *asked, year=YEAR, probability=0.8)
        least, runs = cheapest_on_a_grid(study, most, found.data.lever_range.values)
        gap = (found.resource_cost - least) / abs(least - found.summary().baseline["resource_cost"])
        cells = [country, f"{seconds:.0f} s", f"{found.data.attrs['runs']:,}", f"{runs:,}", f"**{gap:+.1%}**"]
        print(f"| {' | '.join(cells)} | {longer:.0f} s | {surely.probability:.0%} |", flush=True)


def futures(members=128):
    """An appraisal of one part runs two scenarios in each future, as does an ensemble of both."""
    study = techladder.load("world", overrides={"end_year": 2050})
    both = ["carbon-price", "current-policies"]
    works = {
        "An ensemble without the accounts": lambda: timed(
            techladder.ensemble, study, members, scenarios=both, accounts=False
        )[1],
        "An ensemble": lambda: timed(techladder.ensemble, study, members, scenarios=both)[1],
        "An appraisal": lambda: (
            timed(techladder.appraise, study, *both, by="kind", members=members)[1]
            - timed(techladder.appraise, study, *both, by="kind", members=0)[1]
        ),
    }
    seconds = np.min([[work() for work in works.values()] for _ in range(2)], axis=0) / (2 * members)
    print("\n| One future of `world` to 2050 in | Time | Ratio |\n|---|---|---|")
    for name, each in zip(works, seconds, strict=True):
        print(f"| {name} | {1000 * each:.0f} ms | **{each / seconds[0]:.2f}** |")


if __name__ == "__main__":
    logging.getLogger("techladder").setLevel(logging.ERROR)
    searches()
    futures()
