"""What the end of a purchase subsidy did to monthly sales, beside what the model says that it does."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit, logit

import techladder
from scripts.cars.world import read
from techladder.analysis.car_hindcasting import study_as_of
from techladder.errors import Problems

LABELS = {"battery": "BatteryElectric", "plug-in": "PluginHybrid"}
MONTHS = range(3, 11)  # buyers rush before an end at the turn of the year, and stay away just after it
LAST_YEAR = 2025


def effects(data):
    """For each end and each of the two years after it, the share of sales over what it would have been."""
    sales = pd.read_csv(data / "2025/car_sales_monthly_to_2025.csv.gz")
    sales = sales[(sales.YYYYMM % 100).isin(MONTHS)].assign(year=sales.YYYYMM // 100)
    rows = []
    for end in pd.read_csv(Path(__file__).with_name("subsidy_ends.csv")).itertuples():
        years = list(range(end.year, min(end.year + 1, LAST_YEAR) + 1))
        for year, seen, ours in zip(years, _observed(sales, end, years), _modelled(data, end, years), strict=True):
            rows.append([end.country, end.powertrain, end.value, end.year, year, seen, ours])
    return pd.DataFrame(rows, columns=["country", "powertrain", "subsidy", "first", "year", "observed", "model"])


def responses(data):
    rows = [
        [f"{r.country}, {r.powertrain}", f"{r.subsidy:,}", r.year, f"{r.observed - 1:+.0%}", f"{r.model - 1:+.0%}"]
        for r in effects(data).itertuples()
    ]
    return ["Subsidy that ended", "USD a car", "Year", "Observed", "techladder"], rows


def _observed(sales, end, years):
    """Had the subsidy stayed, the log-odds of the share are taken to have moved as in the markets of comparison."""

    def shares(countries):
        sold = sales[sales.Country.isin(countries)].pivot_table("Value", "year", "Fuel", aggfunc="sum")
        return sold[LABELS[end.powertrain]] / sold.sum(axis=1)

    own, others = shares([end.country]), logit(shares(end.compared_with.split(";")))
    return own[years] / expit(logit(own[end.year - 1]) + others[years] - others[end.year - 1])


def _modelled(data, end, years):
    """The subsidy is within the fitted barriers, so its end is a tax of the same size."""
    study = study_as_of(read(data).until(end.year - 1, "year"), [end.country], years[-1], Problems())
    kept = techladder.run(study).data.squeeze()
    chosen = np.flatnonzero(kept.powertrain == end.powertrain)[0]
    rates = {year: end.value / kept.price.sel(year=year)[chosen].item() for year in years}
    policy = {"kind": "purchase_tax", "technology": end.powertrain, "value": rates}
    changed = techladder.load(study, overrides={"scenarios.ended": {"policies": [policy]}})
    ended = techladder.run(changed, "ended").data.squeeze()
    return (ended.sales_share / kept.sales_share).sel(year=years).values[:, chosen]
