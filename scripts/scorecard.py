"""The hindcasts of the power sector that docs/scorecard.md reports. Each table is a header and its rows."""

from functools import cache

import numpy as np

from techladder.analysis.calibration import calibrate
from techladder.analysis.hindcasting import central, scored, study_as_of
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.models.power.diffusion.calibration import LEAST_YEARS

CASES = [(2010, 10), (2013, 10), (2013, 5), (2018, 5)]  # origin and horizon
OTHER_CASES = [(2008, 10), (2011, 5), (2015, 8), (2020, 3)]  # no setting was chosen on these
RANKED_IN = 2023
FOLLOWED = {"Britain": ("GBR", 2012), "United States": ("USA", 2008)}
RUNS = {"Blind": {}, "Informed": {"informed": True}, "Share equations": {"investment": "shares"}}


@cache
def generation(file):
    return read_generation(file, Problems())


def ranked(file, first, last, origin, horizon):
    """The countries of those ranks that have the years to be calibrated and scored on."""
    table = generation(file)
    sizes = np.nansum(table.values[:, table.years.index(RANKED_IN)], axis=-1)
    has, now = table.reported & (np.nansum(table.values, axis=-1) > 0), table.years.index(origin)
    needed = [*range(now - LEAST_YEARS + 1, now + 1), now + horizon]
    rows = np.argsort(-sizes, kind="stable")[first - 1 : last]
    return tuple(table.codes[row] for row in rows if has[row, needed].all())


@cache
def with_bands(file, origin, horizon):
    return scored(*study_as_of(generation(file), origin, horizon, None, Problems()))


@cache
def forecast(file, origin, horizon, countries=None, **how):
    study, observed = study_as_of(generation(file), origin, horizon, countries, Problems(), **how)
    return central(calibrate(study).study, observed)


def errors(file, first, last, **how):
    """The mean over `CASES` of the mix errors of the model, the frozen mix and the linear trend."""
    found = [forecast(file, *case, ranked(file, first, last, *case), **how).mix_error.isel(year=-1) for case in CASES]
    return np.mean([each.sel(forecast=["model", "frozen", "linear"]) for each in found], axis=0)


def largest(file):
    rows = {}
    for case in CASES:
        blind = with_bands(file, *case)
        others = [forecast(file, *case, **how).mix_error.isel(year=-1) for how in RUNS.values() if how]
        model = [blind.mix_error, *(each.sel(forecast="model").item() for each in others)]
        rows["{}, {} years".format(*case)] = [*model, *blind.baselines.values(), blind.coverage]
    rows["**Mean**"] = np.mean(list(rows.values()), axis=0)
    cells = [[name, *(f"{error:.1f}" for error in row[:-1]), f"{row[-1]:.0%}"] for name, row in rows.items()]
    return ["Origin, horizon", *RUNS, "Frozen", "Linear", "Coverage"], cells


def smaller(file):
    rows = []
    for first, last in ((41, 80), (81, 120)):
        found = [errors(file, first, last, **how) for how in RUNS.values()]
        rows.append([f"{first} to {last}", *(f"{e:.1f}" for e in (*(each[0] for each in found), *found[0][1:]))])
    return ["Countries ranked", *RUNS, "Frozen", "Linear"], rows


def other_origins(file):
    rows = []
    for case in OTHER_CASES:
        found = [
            forecast(file, *case, ranked(file, 1, 40, *case), **how).mix_error.isel(year=-1) for how in RUNS.values()
        ]
        errors = [*(each.sel(forecast="model") for each in found), *found[0].sel(forecast=["frozen", "linear"])]
        rows.append(["{}, {} years".format(*case), *(f"{error.item():.1f}" for error in errors)])
    return ["Origin, horizon", *RUNS, "Frozen", "Linear"], rows


def newest_year(file):
    """2025 as a forecast from 2024, for the countries that report it."""
    table = generation(file)
    reporting = [code for code, reported in zip(table.codes, table.reported[:, -1], strict=True) if reported]
    found = forecast(file, table.years[-2], 1, tuple(reporting)).isel(year=-1)
    weighted = found.mix_error.sel(forecast=["model", "frozen", "linear"]).values
    plain = found.mix_error_by_region.mean("region").sel(forecast=["model", "frozen", "linear"]).values
    rows = {"Weighted by generation": weighted, "Each country alike": plain}
    header = [f"{len(reporting)} countries in {table.years[-1]}", "Blind", "Frozen", "Linear"]
    return header, [[name, *(f"{error:.1f}" for error in errors)] for name, errors in rows.items()]


def weakest(file):
    worst = sorted(with_bands(file, 2013, 10).scores()["by_country"].items(), key=lambda item: -item[1]["model"])
    rows = [[country, *(f"{error:.0f}" for error in found.values())] for country, found in worst[:6]]
    return ["Country", "Mix error", "Frozen", "Linear"], rows


def shares(file, name, informed):
    """A followed country's observed and forecast shares, in percent by year and fuel."""
    code, origin = FOLLOWED[name]
    data = forecast(file, origin, RANKED_IN - origin, (code,), informed=informed).isel(region=0)
    observed = data.observed_generation.rename(observed_year="year").sel(year=data.year)
    return 100 * observed / observed.sum("fuel_group"), 100 * data.forecast_share.sel(forecast="model")


def followed(file):
    columns = {
        f"{name}, {fuel}": [each.sel(fuel_group=fuel) for each in (*shares(file, name, True), blind)]
        for name in FOLLOWED
        for blind in shares(file, name, False)[1:]
        for fuel in ("coal", "gas")
    }

    def cell(series, year):
        return " / ".join(f"{each.sel(year=year):.0f}" for each in series) if year in series[0].year else ""

    years = (2012, 2016, 2020, RANKED_IN)
    return ["Year", *columns], [[year, *(cell(series, year) for series in columns.values())] for year in years]


def solar_gains(file, origin):
    """The observed and forecast gain in the 40 largest countries' solar output in the first year, in TWh."""
    data = forecast(file, origin, 1, ranked(file, 1, 40, origin, 1))
    observed = data.observed_generation.sel(fuel_group="solar").sum("region")
    before = observed.sel(observed_year=origin).item()
    modelled = data.generation.isel(scenario=0, year=1).where(data.fuel == "solar").sum().item()
    return observed.sel(observed_year=origin + 1).item() - before, modelled - before


def solar(file):
    origins = range(2015, RANKED_IN + 1)
    seen, ours = np.transpose([solar_gains(file, origin) for origin in origins])
    rows = [["Observed, TWh", *map("{:.0f}".format, seen)], ["Forecast, TWh", *map("{:.0f}".format, ours)]]
    return ["Origin", *origins], [*rows, ["Error", *map("{:+.0%}".format, ours / seen - 1)]]
