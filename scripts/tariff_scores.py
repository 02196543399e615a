"""The hindcast of wind and solar building under the OECD's feed-in tariffs, for docs/scorecard.md."""

from functools import cache

import numpy as np
import pandas as pd

import techladder
from scripts.countries.sources import by_hand
from scripts.scorecard import generation
from scripts.trade.net_imports import GENERATION
from techladder.analysis.calibration import calibrate
from techladder.analysis.hindcasting import study_as_of
from techladder.errors import Problems
from techladder.models.power.catalogue import FUELS

LAST, LEAST_SIZE, USUAL_TERM = 2019, 10, 15  # the table's last year, TWh in 2006, and years where it has no term
NAMES = {"Solar PV": "Solar", "Wind": "Wind"}
BOOMS = ("DEU", "ESP", "ITA", "CZE", "GBR", "JPN")


@cache
def tariffs(data):
    """USD of 2024 for a MWh, by country, technology and year. Two slips in the table are mended."""
    table = pd.read_csv(data / "policy/oecd_feed_in_tariffs.csv.gz").query("technology in @NAMES")
    table = table.assign(technology=table.technology.map(NAMES))
    table.loc[table.eval("iso3 == 'TUR' and technology == 'Wind' and 2006 <= year <= 2011"), "tariff_usd_per_kwh"] /= 10
    swapped = table.eval("iso3 == 'BGR' and 2011 <= year <= 2014")
    table.loc[swapped, "technology"] = table.technology[swapped].map({"Solar": "Wind", "Wind": "Solar"})
    level = by_hand("money.csv").set_index("series").loc["US prices"].drop("source").astype(float).rename(int)
    table["price"] = 1000 * table.tariff_usd_per_kwh * level[2024] / table.year.map(level)
    return table.query("year >= 2006").set_index(["iso3", "technology", "year"]).sort_index()


def countries(data):
    """Those with whole series. The tariffs of the United States and Argentina are not national."""
    table, whole = generation(data / GENERATION), tariffs(data).price.notna().groupby("iso3").all()
    sizes = dict(zip(table.codes, np.nansum(table.values[:, table.years.index(2006)], axis=-1), strict=True))
    return [code for code in whole.index[whole] if sizes.get(code, 0) > LEAST_SIZE and code not in ("USA", "ARG")]


def contracts(data, codes, origin):
    return [
        {"kind": "contract", "region": code, "technology": technology, "value": row.price, "from": year, "until": year}
        | {"announced": year - 1, "term": row.contract_years if row.contract_years >= 1 else USUAL_TERM}
        for (code, technology, year), row in tariffs(data).loc[codes].iterrows()
        if year >= origin and row.price > 0
    ]


@cache
def gains(data, origin):
    """Each year's gain in output, in percent of generation, by forecast, fuel, country and year; and in TWh."""
    codes, table = countries(data), generation(data / GENERATION)
    study = study_as_of(table, origin, LAST - origin, codes, Problems(), informed=True)[0]
    shared = [each.model_dump(by_alias=True, exclude_none=True) for each in study.settings.policies]
    told = techladder.load(study, overrides={"policies": [*shared, *contracts(data, codes, origin)]})
    years = range(origin - 1, LAST + 1)
    seen = table.filled()[np.ix_([table.codes.index(code) for code in codes], [table.years.index(y) for y in years])]
    runs = {"Not told": study, "Told the tariffs": told}
    made = {
        name: techladder.run(calibrate(each).study, each.scenarios[0]).data.generation[0] for name, each in runs.items()
    }
    found = {}
    for fuel in NAMES.values():
        observed = np.diff(seen[..., FUELS.index(fuel.lower())]).clip(0)
        found["Observed", fuel] = observed[:, 1:]
        found["Origin's pace held", fuel] = observed[:, [0] * (LAST - origin)]
        found |= {(name, fuel): np.diff(each.sel(technology=fuel).values.T).clip(0) for name, each in made.items()}
    return found, seen.sum(axis=-1)[:, 2:]


def scores(data, origin, fuel):
    """By forecast: the yearly error and that of each country's total, in points, and the part that it builds."""
    found, sizes = gains(data, origin)
    seen = found["Observed", fuel]
    errors = {
        name: 100 * (each - seen) / sizes for (name, own), each in found.items() if own == fuel and name != "Observed"
    }
    return {
        name: (np.abs(each).mean(), np.abs(each.sum(axis=1)).mean(), found[name, fuel].sum() / seen.sum())
        for name, each in errors.items()
    }


def tariff_errors(data):
    columns = {
        f"{fuel} from {origin}": scores(data, origin, fuel) for origin in (2006, 2012) for fuel in NAMES.values()
    }
    rows = [
        [name, *("{:.2f} / {:.2f} / {:.0%}".format(*each[name]) for each in columns.values())]
        for name in columns["Solar from 2006"]
    ]
    return ["Yearly error / total error / part built", *columns], rows


def booms(data):
    found, codes, rows = gains(data, 2006)[0], countries(data), []
    for code in (code for code in BOOMS if code in codes):
        paths = [found[name, "Solar"][codes.index(code)] for name in ("Observed", "Told the tariffs")]
        rows.append(
            [code, *(f"{path.sum():.1f}" for path in paths), *(f"{p.max():.1f} in {2007 + p.argmax()}" for p in paths)]
        )
    return ["Solar, 2007 to 2019, TWh", "Observed gain", "Model", "Observed peak", "Model"], rows
