"""Draws the manual's charts with the product. A page asks for one with the line `<!-- chart: NAME -->`."""

import argparse
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import techladder

EXAMPLES = Path(__file__).parents[2] / "examples"
COSTS, ISLAND = EXAMPLES / "module_costs.csv", EXAMPLES / "island"
CHART_MARK = re.compile(r"^<!-- chart: ([\w-]+) -->$", re.MULTILINE)
BASELINE, PRICED = "current-policies", "carbon-price"
LEVERS = ("carbon_price", "phase_out.Coal", "auction.Utility solar", "capital_subsidy.wind")
GRID = {"carbon_price": range(0, 100, 10), "fuel_prices.coal": ("0.5x", "0.75x", "1x", "1.5x", "2x")}


class Picture(NamedTuple):
    alt: str
    draw: Callable[[], Any]


@cache
def study(name: str, end_year: int | None = None) -> techladder.Study:
    return techladder.load(name, overrides={"end_year": end_year} if end_year else {})


@cache
def run(name: str, *scenarios: str) -> techladder.Result:
    return techladder.run(study(name, 2050 if name == "world" else None), scenarios or None)


def world(chart: str, **choices: str) -> Any:
    return run("world", BASELINE, PRICED).chart(chart, **choices)


def wedges() -> Any:
    plan = techladder.load("stabilisation", overrides={"wedges.climate": False})
    return techladder.run(plan, plan.scenarios[0]).chart("wedges")


CHARTS = {
    "generation": Picture("World generation by fuel, in two scenarios", lambda: world("generation")),
    "emissions": Picture("World emissions, in two scenarios", lambda: world("emissions")),
    "costs": Picture("The LCOE of new plant in India", lambda: world("costs", region="India", scenario=PRICED)),
    "capture-prices": Picture("Capture prices in Germany", lambda: world("capture_prices", region="Germany")),
    "residual-load": Picture("Germany's residual load by band", lambda: world("residual_load", region="Germany")),
    "ladder": Picture("Technologies rise and give way in turn", lambda: run("mercure-2012").chart("ladder")),
    "plan": Picture("Generation in the least-cost plan", lambda: run("generis-2007", "bau").chart("generation")),
    "heat": Picture("The stock of heaters", lambda: run("heat", BASELINE, "net-zero").chart("fleet")),
    "cars": Picture(
        "The electric share of car sales", lambda: run("cars", BASELINE, "net-zero").chart("electric_share")
    ),
    "markets": Picture("Emissions in each scenario", lambda: run("anderson-winne-2004").chart("emissions")),
    "wedges": Picture("What each measure takes off the baseline", wedges),
    "waterfall": Picture(
        "The change in emissions, split among policies",
        lambda: techladder.appraise(ISLAND, "subsidy", "as-today", members=0).chart("waterfall"),
    ),
    "fan": Picture("The range of emissions", lambda: techladder.ensemble(ISLAND, 1000, seed=1).chart("emissions")),
    "indices": Picture(
        "Sobol indices of solar's share",
        lambda: techladder.sensitivity(ISLAND, "share.solar", year=2035).chart("indices"),
    ),
    "response": Picture(
        "Solar's share against its subsidy",
        lambda: techladder.threshold(ISLAND, "capital_subsidy.solar", "share.solar>=30%", year=2035).chart("response"),
    ),
    "frontier": Picture(
        "The least cost of each level of emissions",
        lambda: techladder.optimise("Vietnam", LEVERS, "emissions<=100", year=2040, members=2).chart("frontier"),
    ),
    "sweep": Picture(
        "Emissions for each carbon price and price of coal",
        lambda: techladder.sweep("Vietnam", GRID, year=2040).chart("sweep"),
    ),
    "fit": Picture("An experience curve", lambda: techladder.curve.fit(COSTS).chart()),
    "forecast": Picture("A cost forecast", lambda: techladder.curve.forecast(COSTS, to=2040, growth=0.12).chart()),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder for the SVG files")
    out = parser.parse_args().out
    logging.getLogger("techladder").addFilter(lambda record: record.levelno != logging.WARNING)  # the runs' notices
    out.mkdir(parents=True, exist_ok=True)
    for name, picture in CHARTS.items():
        picture.draw().save(out / f"{name}.svg")


if __name__ == "__main__":
    main()
