"""The market's prices and trade against what was observed, for docs/scorecard.md."""

from functools import cache

import numpy as np
import pandas as pd

import techladder
from scripts.scorecard import CASES, generation, ranked
from scripts.trade.net_imports import GENERATION
from techladder.analysis.calibration import calibrate
from techladder.analysis.hindcasting import study_as_of
from techladder.errors import Problems
from techladder.models.power.countries.trade import net_imports

PRICED = range(2018, 2025)
# Assumed: yearly means of the euro in dollars, and the US GDP deflator with 2024 as 1.
EURO = dict(zip(PRICED, (1.181, 1.120, 1.142, 1.183, 1.053, 1.081, 1.082), strict=True))
DEFLATOR = dict(zip(PRICED, (0.817, 0.830, 0.841, 0.880, 0.943, 0.976, 1.0), strict=True))
ZONES = {"BE": "BEL", "CZ": "CZE", "DE": "DEU", "ES": "ESP", "FR": "FRA", "NL": "NLD"}


@cache
def observed_prices(data):
    """USD of 2024 for a MWh, by country and year, where all twelve months are known."""
    table = pd.read_csv(data / "trade/ember_wholesale_prices_monthly.csv", parse_dates=["Date"])
    months = table.groupby(["ISO3 Code", table.Date.dt.year])["Price (EUR/MWhe)"]
    euros = months.mean().where(months.count() == 12).unstack()[list(PRICED)]
    return euros * pd.Series(EURO) / pd.Series(DEFLATOR)


def linked_study(data, origin, horizon, countries, informed):
    return study_as_of(generation(data / GENERATION), origin, horizon, countries, Problems(), informed, trades=True)[0]


def _first(study):
    return techladder.run(study, study.scenarios[0]).data.isel(scenario=0)


def _run(study):
    return _first(calibrate(study).study)


@cache
def start_years(data):
    """Of studies that are imported in each of the years."""
    file, regions = data / GENERATION, {code: [code] for code in observed_prices(data).index}
    studies = [techladder.import_owid(file, regions=regions, year=year) for year in PRICED]
    return [
        _first(techladder.load(study, overrides={"end_year": year + 1})).sel(year=[year])
        for study, year in zip(studies, PRICED, strict=True)
    ]


def hindcast_price_errors(data):
    """Of one study that is run on from the year before the first, and is told the fuel and carbon prices."""
    seen, origin = observed_prices(data), PRICED[0] - 1
    reported = [code for code in seen.index if code in ranked(data / GENERATION, 1, 250, origin, len(PRICED))]
    found = _run(linked_study(data, origin, len(PRICED), reported, True))
    return (found.wholesale_price.to_pandas().T[list(PRICED)] / seen - 1).abs()


def price_errors(data):
    """Mean absolute errors by year, as parts of the observed price."""
    seen, starts = observed_prices(data), start_years(data)
    gas = pd.concat([each.fuel_cost.sel(technology="Gas").to_pandas().T for each in starts], axis=1)
    carbon = pd.concat([each.carbon_price.to_pandas().T for each in starts], axis=1)
    forecasts = {
        "Start year of an imported study": pd.concat([each.wholesale_price.to_pandas().T for each in starts], axis=1),
        "Baseline: a gas plant's fuel and carbon": gas + 0.4 * carbon,
        "Baseline: the year before": seen.shift(axis=1),
    }
    errors = {name: (found / seen - 1).abs() for name, found in forecasts.items()}
    return {f"Run on from {PRICED[0] - 1}, told fuel and carbon prices": hindcast_price_errors(data)} | errors


def prices(data):
    rows = [
        [name, *("" if np.isnan(e) else f"{e:.0%}" for e in errors.mean()), f"**{np.nanmean(errors):.0%}**"]
        for name, errors in price_errors(data).items()
    ]
    return ["Error in the yearly price", *PRICED, "Mean"], rows


def value_factors(data):
    seen = pd.read_csv(data / "trade/value_factors_2018_2024.csv").set_index(["zone", "year"])
    starts, rows = start_years(data), []
    for fuel in ("solar", "wind"):
        for each in (starts[0], starts[-1]):
            ours = (each.capture_price.sel(technology=fuel.capitalize()) / each.wholesale_price).isel(year=0)
            theirs = seen[f"{fuel}_value_factor"].xs(each.year.item(), level="year")
            cells = [f"{ours.sel(region=code):.2f} / {theirs[zone]:.2f}" for zone, code in ZONES.items()]
            rows.append([f"{fuel.capitalize()}, {each.year.item()}", *cells])
    return ["Model / observed", *ZONES.values()], rows


def import_errors(data, origin, horizon, found):
    """Of a run's net imports and of holding them frozen, in TWh by country, and each country's demand."""
    table, codes = generation(data / GENERATION), found.region.values.tolist()
    seen = pd.DataFrame(net_imports(table, {code: [code] for code in codes}), table.years, codes)
    last, ours = seen.loc[origin + horizon], found.net_imports.isel(year=-1).to_pandas()
    demand = found.demand.isel(year=-1).to_pandas()
    return pd.DataFrame({"model": (ours - last).abs(), "frozen": (seen.loc[origin] - last).abs(), "demand": demand})


def imports(data):
    """All countries are run together, blind."""
    rows, europe = [], observed_prices(data).index
    for origin, horizon in CASES:
        codes = ranked(data / GENERATION, 1, 160, origin, horizon)
        errors = import_errors(data, origin, horizon, _run(linked_study(data, origin, horizon, codes, False)))
        sums = [errors[chosen].sum() for chosen in (errors.index.isin(europe), ~errors.index.isin(europe))]
        rows.append([100 * each[name] / each.demand for each in sums for name in ("model", "frozen")])
    names = [*("{}, {} years".format(*case) for case in CASES), "**Mean**"]
    cells = [
        [name, *map("{:.2f}".format, row)] for name, row in zip(names, [*rows, np.mean(rows, axis=0)], strict=True)
    ]
    return ["Origin, horizon", "Europe", "Europe, frozen", "Elsewhere", "Elsewhere, frozen"], cells
