"""Writes the tables under studies/impacts."""

import argparse
from pathlib import Path

import pandas as pd

from scripts.impacts import jobs, pollution
from techladder.impacts.countries import FOLDER

_FACTORS = {name: f"{name.lower()}_factor" for name in pollution.SPECIES}
_DEATHS = {name: f"{name.lower()}_deaths" for name in pollution.SPECIES}
_SUPPLIED_AS = {"petrol": "oil", "diesel": "oil", "gas": "gas"}


def tables(data):
    """Contents by file name."""
    places = pollution.places(data)
    made, oecd = pollution.generation(data, jobs.YEAR).loc[places.index], places.oecd == 1
    multiplier, supply = jobs.by_country(data, places.region)
    imported = pd.read_csv(Path(__file__).with_name("import_shares.csv"), comment="#", index_col="country")
    imported = imported.reindex(places.index, fill_value=1.0).assign(bioenergy=0.0)
    countries = pd.DataFrame({"name": made.name, "twh": made.drop(columns="name").sum(axis=1)})
    countries = countries.assign(job_multiplier=multiplier)
    countries = countries.join(pollution.deaths_per_kt(data, places.index).rename(columns=_DEATHS))
    power = pollution.power_factors(data, oecd).rename(columns=_FACTORS)
    power = power.assign(twh=made.unstack(), fuel_jobs=supply.unstack(), import_share=imported.unstack())
    road = pollution.road_factors(data, oecd).rename(columns=_FACTORS)
    road["import_share"] = [imported.at[country, _SUPPLIED_AS[fuel]] for fuel, country in road.index]
    found = {"countries": countries.rename_axis("country"), "power": power.astype({"twh": float}), "road": road}
    found["jobs"] = jobs.plant_factors(data)
    return {f"{name}.csv": each.to_csv(float_format="%.3g", lineterminator="\n") for name, each in found.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files")
    for name, text in tables(parser.parse_args().data).items():
        (FOLDER / name).write_bytes(text.encode())


if __name__ == "__main__":
    main()
