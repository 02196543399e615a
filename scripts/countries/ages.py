"""When plant was built, when it is to close, and how long it has lived."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from scripts.countries.fleet import labelled, replaced
from scripts.countries.sources import by_hand
from techladder.models.power.countries.figures import BAND, FIRST_YEAR, LAST_YEAR

COAL_FILE_YEAR, BANDS_YEAR = 2023, 2026
# All assumed.
OLDEST = {"hydro": 1931, "pumped_storage": 1961, "gas": 1961, "oil": 1961, "bioenergy": 1961, "other": 1966}
YOUNG = {"onshore_wind": [0.25, 0.75], "offshore_wind": [0.2, 0.8], "solar": [0.3, 0.7]}  # of 1991-95 and 1996-2000
LEAST_CLOSURES = 10  # units, for a life to be fitted
SHAPES = (2, 10)  # outside them, a fit follows a few early failures or one wave of closures
REACTOR_LIFE = {"nuclear_median": 60.0, "nuclear_shape": 5.0}  # for years in which too few had closed
WATCHED = 25  # years of closures that a life is fitted to
# Reactors closed by a political decision from these years on tell nothing of their life, but that they had lasted.
PHASED_OUT = {"BEL": 2022, "BGR": 2002, "DEU": 2003, "ITA": 1987, "JPN": 2011, "LTU": 2004, "SVK": 2006, "TWN": 2018}
FURTHEST_MEDIAN = 1.5  # times the greatest age seen: a median beyond it is only the curve's guess


def coal_units(sources):
    """The file's units, carried to the last year by GEM's later additions and retirements."""
    units, later = sources.coal_units.copy(), []
    for year in range(COAL_FILE_YEAR, LAST_YEAR + 1):
        added, retired = (sources.gem(name, "coal", [year])[year] for name in ("additions", "retirements"))
        added = added.sub(units[units.built == year].groupby("code").gw.sum(), fill_value=0.0)
        retired = retired.sub(units[units.closed == year].groupby("code").gw.sum(), fill_value=0.0)
        later += [{"code": code, "gw": gw, "built": year} for code, gw in added.items() if gw > 0.001]
        queue = units[units.closed.isna()].sort_values(["planned", "built"], kind="stable")
        queue = pd.concat(
            [
                queue[queue.planned <= LAST_YEAR],
                queue[~(queue.planned <= LAST_YEAR)].sort_values("built", kind="stable"),
            ]
        )
        gone = queue.groupby("code").gw.cumsum() - queue.gw / 2 < queue.code.map(retired)
        units.loc[gone[gone].index, "closed"] = year
    return pd.concat([units, pd.DataFrame(later)], ignore_index=True)


def reactors(sources):
    """The reactors that ran by the last year, with the closing dates that the file lacks or has too early."""
    units = sources.reactors[sources.reactors.built <= LAST_YEAR].copy()
    for row in by_hand("reactor_closures.csv").itertuples():
        chosen = (units.plant == row.plant) & units.built.between(row.built_from, row.built_to) & units.closed.isna()
        if not chosen.any():
            raise ValueError(f"reactor_closures.csv: no running unit of {row.plant} has those years.")
        units.loc[chosen & ~(units.planned >= row.year), ["planned", "source"]] = row.year, "closures_assumed"
    return units


def cohorts(units):
    """GW by country, year built and year closed (0 if it stands)."""
    units = units[~(units.closed <= FIRST_YEAR) & (units.built <= LAST_YEAR)].fillna({"closed": 0})
    return units.astype({"built": int, "closed": int}).groupby(["code", "built", "closed"]).gw.sum()


def closures(units):
    """GW by country, year built, announced year of closing and source."""
    units = units[units.closed.isna() & (units.planned > LAST_YEAR)]
    units = units.assign(source=units.source.fillna("closures") if "source" in units else "closures")
    return units.astype({"built": int, "planned": int}).groupby(["code", "built", "planned", "source"]).gw.sum()


def first_stock(sources, capacity):
    """Rows of country, kind, source and the first year's GW by five-year band, each named for its last year."""
    for kind, shares in YOUNG.items():
        for code, gw in capacity[kind][0][FIRST_YEAR].items():
            yield code, kind, "young", pd.Series(shares, [FIRST_YEAR - BAND, FIRST_YEAR]) * gw
    for kind in OLDEST:
        shapes = _survivors(sources, kind)
        regional = shapes.groupby(sources.countries.region).sum()
        for code, gw in capacity[kind][0][FIRST_YEAR].items():
            own = shapes.loc[code].sum() > 0.2 * gw
            shape = shapes.loc[code] if own else regional.loc[sources.countries.region[code]]
            shape = shape if shape.sum() > 0 else shapes.sum()
            if kind in ("gas", "oil"):  # GEM's bands hold both, and the oil plant is taken to be the older
                gas, oil = (np.nan_to_num(capacity[fuel][0].loc[code, FIRST_YEAR]) for fuel in ("gas", "oil"))
                both = shape / shape.sum() * (gas + oil)
                older = (oil - both.cumsum() + both).clip(0, both)
                shape = older if kind == "oil" else both - older
            yield code, kind, "bands" if own else "bands_of_region", shape / shape.sum() * gw


def _survivors(sources, kind):
    """GW by band that GEM shows to have stood in the first year. What has closed since is taken to have been old."""
    theirs = {"gas": "oil_and_gas", "oil": "oil_and_gas", "pumped_storage": "hydro"}.get(kind, kind)
    bands = sources.age_bands.loc[theirs].reindex(sources.codes).fillna(0.0)
    built = pd.DataFrame(0.0, sources.codes, range(OLDEST[kind], FIRST_YEAR + 1))
    since = list(range(FIRST_YEAR + 1, BANDS_YEAR))
    straddling = bands[20] - sources.gem("additions", theirs, since).loc[:, : BANDS_YEAR - 20].sum(axis=1)
    closed = sources.gem("retirements", theirs, since).sum(axis=1)
    for gw, first, last in (
        (straddling.clip(lower=0), BANDS_YEAR - 29, FIRST_YEAR),
        (bands[30], BANDS_YEAR - 39, BANDS_YEAR - 30),
        (bands[40], BANDS_YEAR - 49, BANDS_YEAR - 40),
        (bands[50] + closed, OLDEST[kind], BANDS_YEAR - 50),
    ):
        years = np.arange(first, last + 1)
        weights = years - first + 1.0 if first == OLDEST[kind] else np.ones(len(years))  # building grew until then
        built[years] += np.outer(gw, weights / weights.sum())
    return built.T.groupby(FIRST_YEAR - (FIRST_YEAR - built.columns) // BAND * BAND).sum().T


def weibull(entered, left, closed, weights):
    """The median and shape of greatest likelihood, for units seen from the age `entered` to the age `left`."""

    def scale_to_shape(shape):
        return weights @ (left**shape - entered**shape) / weights[closed].sum()

    def misfit(shape):
        return -weights[closed] @ (np.log(shape / scale_to_shape(shape)) + (shape - 1) * np.log(left[closed]))

    shape = minimize_scalar(misfit, bounds=(0.5, 12), method="bounded").x
    return (scale_to_shape(shape) * np.log(2)) ** (1 / shape), shape


def lives(sources):
    """Figures of median and shape for coal and nuclear, each fitted to what had happened by that year."""
    eu, found = sources.countries.index[sources.countries.eu], {}
    # The coal file lists no closure before 2000, so its units are watched only from then.
    built = sources.reactors.dropna(subset="built")
    for kind, units, first, last in (
        ("coal", sources.coal_units.assign(ordered=False), FIRST_YEAR, COAL_FILE_YEAR - 1),
        ("nuclear", built.assign(ordered=built.closed >= built.code.map(PHASED_OUT)), 1950, LAST_YEAR),
    ):
        places = {"World": units, "EU": units[units.code.isin(eu)]}
        places |= {code: units[units.code == code] for code in ("CHN", "IND", "USA")}
        if kind == "coal":  # too few reactors have closed to tell the rest apart
            places["Rest of world"] = units[~units.code.isin([*eu, "CHN", "IND", "USA"])]
        for place, own in places.items():
            for year in sources.years:
                fit = _life(own, max(first, year - WATCHED + 1), min(year, last))
                for parameter, value in zip(("median", "shape"), fit, strict=True):
                    found.setdefault((place, f"{kind}_{parameter}"), {})[year] = value
    figures = {name: labelled(rows.droplevel(1), "lives") for name, rows in pd.DataFrame(found).T.groupby(level=1)}
    for name, assumed in REACTOR_LIFE.items():
        values = figures[name][0]
        lacking = values.isna() & (values.index == "World")[:, None]
        figures[name] = replaced(figures[name], lacking, assumed, "assumed")
    return figures


def _life(units, first, last):
    units = units[(units.built <= last) & ~(units.closed < first)]
    gone, born = (units.closed <= last).to_numpy(), units.built.to_numpy() + 0.5
    closed = gone & ~units.ordered.to_numpy()
    if closed.sum() < LEAST_CLOSURES:
        return np.nan, np.nan
    left = np.maximum(np.where(gone, units.closed + 0.5, last + 1) - born, 0.25)
    median, shape = weibull(np.maximum(first - born, 0), left, closed, units.gw.to_numpy())
    credible = median <= FURTHEST_MEDIAN * left.max() and SHAPES[0] <= shape <= SHAPES[1]
    return (median, shape) if credible else (np.nan, np.nan)
