"""A study of the whole world, beside a few figures of the IEA and the IPCC."""

import csv
from pathlib import Path

import xarray as xr

from techladder.impacts.countries import column, countries_of, membership
from techladder.models.power.present.charts import has_capture
from techladder.present.listings import Listing
from techladder.present.regional import region_records
from techladder.study.model import Study

BASE_YEAR = 2024  # of the IEA's changes
_WHOLE_WORLD = 0.97  # of generation, which the study's countries have to cover
_COLUMNS = {
    "year": "Year",
    "outlook": "Scenario",
    "wind_and_solar": "Wind and solar\n%",
    "coal": "Unabated coal\n%",
    "gas": "Unabated gas\n%",
    "emissions": "Emissions\nGt CO2",
    "change": f"Against {BASE_YEAR}\n%",
}


def published() -> list[dict[str, str]]:
    with Path(__file__).with_name("outlooks.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def beside_outlooks(data: xr.Dataset, study: Study) -> list[Listing]:
    theirs = [row for row in published() if int(row["year"]) in data.year.values]
    if not theirs or BASE_YEAR not in data.year.values or not _covers_the_world(study):
        return []
    rows = []
    for year in dict.fromkeys(row["year"] for row in theirs):
        rows += [*_ours(data, int(year)), *(row for row in theirs if row["year"] == year)]
    note = (
        f"Shares are of generation. The IEA's emissions include heat, and were 15.6 Gt in {BASE_YEAR}, so compare the "
        "changes. The IPCC's rows are our medians, with the 5th to 95th percentiles, of a subset of the scenarios that "
        f"it assessed; they are not probabilities. Sources: {'; '.join(dict.fromkeys(r['source'] for r in theirs))}."
    )
    cells = [[row[key] for key in _COLUMNS] for row in rows]
    return [Listing("Beside the IEA and the IPCC", list(_COLUMNS.values()), cells, note, labels=2)]


def _covers_the_world(study: Study) -> bool:
    codes = tuple(code for region in countries_of(region_records(study)) for code in region)
    sizes = column("countries", "twh")
    return bool(codes) and membership([codes])[0] @ sizes > _WHOLE_WORLD * sizes.sum()


def _ours(data: xr.Dataset, year: int) -> list[dict[str, str]]:
    made = data.generation.sel(year=year).transpose("scenario", "technology", "region").values.sum(axis=-1)
    emitted = data.emissions.sel(year=[BASE_YEAR, year]).sum(["technology", "region"]).transpose("scenario", "year")
    fuels, unabated = data.fuel.values, ~has_capture(data)
    groups = {"wind_and_solar": (fuels == "wind") | (fuels == "solar")}
    groups |= {fuel: (fuels == fuel) & unabated for fuel in ("coal", "gas")}
    return [
        {"year": str(year), "outlook": f"This study, {name}"}
        | {key: f"{100 * own[chosen].sum() / own.sum():.0f}" for key, chosen in groups.items()}
        | {"emissions": f"{now / 1000:z.1f}", "change": f"{100 * (now / before - 1):z.0f}"}
        for name, own, (before, now) in zip(data.scenario.values, made, emitted.values, strict=True)
    ]
