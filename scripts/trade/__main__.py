"""Writes the tables of trade that studies of countries start from."""

import argparse
from pathlib import Path

import pandas as pd

import techladder
from scripts.countries.sources import GENERATION
from scripts.trade.links import country_links
from scripts.trade.net_imports import import_shares
from techladder.models.power.countries.template import FOLDER, template
from techladder.models.power.countries.trade import NET_IMPORTS_SOURCE
from techladder.study.countries import country_code

YEARS = [2024, 2025, 2027, 2030, 2035, 2040, 2050, 2060, 2070]
SOURCE = "assumed: techladder's run of all countries under current trends"


def observed(data):
    """Contents by file name."""
    links = country_links(data).assign(unit="GW")[["from", "to", "year", "forward", "back", "unit", "hurdle", "source"]]
    shares = import_shares(data).assign(unit="1", source=NET_IMPORTS_SOURCE).reset_index()
    return {"links.csv": _csv(links), "net_imports.csv": _csv(shares)}


def neighbours(data):
    """Each linked country's market, from a run in which all of them trade."""
    study = techladder.import_owid(data / GENERATION, regions="all")
    found = techladder.run(techladder.load(study, overrides={"end_year": YEARS[-1]}), "current-trends").data
    found = found.isel(scenario=0)
    power = (found.slice_power * found.slice_share).sum("slice")
    shares = power / power.sel(flow="demand")
    paths = {
        ("price", "USD/MWh"): found.wholesale_price.round(0).clip(1),
        ("demand", "TWh/yr"): found.demand.round(2).clip(0.01),
        ("solar", "1"): shares.sel(flow="solar").round(2),
        ("wind", "1"): shares.sel(flow="wind").round(2),
        ("must_run", "1"): shares.sel(flow=["must-run", "imports"]).sum("flow").clip(0).round(2),
    }
    linked = {row[end] for row in template("trade/links.csv") for end in ("from", "to")}
    codes = {country_code(name) or name: name for name in found.region.values.tolist()}
    rows = [
        [code, variable, unit, *(f"{value:g}" for value in path.sel(region=codes[code], year=YEARS).values), SOURCE]
        for code in sorted(linked & codes.keys())
        for (variable, unit), path in paths.items()
    ]
    return _csv(pd.DataFrame(rows, columns=["neighbour", "variable", "unit", *YEARS, "source"]))


def _csv(table):
    return table.to_csv(index=False, lineterminator="\n").encode()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files")
    data = parser.parse_args().data
    for name, content in observed(data).items():
        (FOLDER / "trade" / name).write_bytes(content)
    (FOLDER / "trade/neighbours.csv").write_bytes(neighbours(data))


if __name__ == "__main__":
    main()
