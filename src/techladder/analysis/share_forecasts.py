"""A forecast of one share in each country, beside simple baselines and what was observed."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit, logit

from techladder.analysis.ensembles import ensemble
from techladder.arrays import Floats
from techladder.study.model import Study

WINDOW, LEAST_YEARS = 5, 3  # a trend needs this many of the last years
_MEMBERS = 256


def with_scores(
    run: xr.Dataset, forecast: Floats, bounds: Floats, observed: pd.DataFrame, sizes: pd.DataFrame, unit: str
) -> xr.Dataset:
    """`forecast`, the `observed` shares and the `sizes` that weigh them are each by region and year."""
    origin, target = int(run.year[0]), int(run.year[-1])
    observed = observed.reindex(columns=range(origin - WINDOW + 1, target + 1))
    forecasts = {"model": forecast} | baselines(observed.loc[:, :origin], sizes[origin], target - origin)
    share = {"units": "1"}
    scores = xr.Dataset(
        {
            "forecast_share": (("forecast", "region", "year"), np.stack(list(forecasts.values())), share),
            "forecast_band": (("bound", "region", "year"), bounds, share),
            "observed_share": (("region", "observed_year"), observed.to_numpy(), share),
            "observed_sales": ("region", sizes[target].to_numpy(), {"units": unit}),
        },
        {"forecast": list(forecasts), "region": run.region, "year": run.year, "observed_year": list(observed.columns)},
    )
    return run.merge(scores, join="exact").assign_attrs(run.attrs, kind="sales_hindcast")


def band(study: Study, outcome: str) -> Floats:
    """The 10% and 90% quantiles in the first scenario, as (2, region, year)."""
    shares = ensemble(study, _MEMBERS, accounts=False).data[outcome].isel(scenario=0)
    return shares.sel(quantile=[0.1, 0.9]).transpose("quantile", "region", "year").values


def baselines(shares: pd.DataFrame, sizes: pd.Series, horizon: int) -> dict[str, np.ndarray]:
    """Simple forecasts as (country, year), from `shares` by country and year up to the origin."""

    def slopes(table: pd.DataFrame) -> np.ndarray:
        rows = (row.dropna() for _, row in table.iterrows())
        return np.array([np.polyfit(row.index - table.columns[-1], row, 1)[:1] for row in rows])

    odds, ahead = logit(shares.clip(upper=1 - 1e-6)), np.arange(horizon + 1)
    last, start, own = shares.to_numpy()[:, -1:], odds.to_numpy()[:, -1:], slopes(odds)
    return {
        "frozen": last + 0 * ahead,
        "linear": (last + ahead * slopes(shares)).clip(0, 1),
        "own_logistic": expit(start + ahead * own),
        "pooled_logistic": expit(start + ahead * np.average(own[:, 0], weights=sizes)),
    }
