"""CO2 in the air and warming from the world's emissions, by FaIR (Leach et al. 2021). It needs no network."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from techladder.arrays import Floats, Indices

TABLES = Path(__file__).parents[1] / "studies/climate"
QUANTILES = (0.05, 0.17, 0.5, 0.83, 0.95)
HOW_TO_INSTALL = 'Install the extra `climate`: in the folder of techladder, run pip install ".[climate]".'
FIRST_YEAR, LAST_OBSERVED, LAST_YEAR = 1750, 2024, 2300
ANCHOR = (2015, 2024)  # every member has the observed mean warming of these years
_MEMBERS = 128
_IDLE = ("CH4", "N2O")  # FaIR's formula for the forcing of CO2 needs them; they stay at their levels of 1750
_MISMATCH, _MOST_YEARLY, _MOST_REMOVED = 0.25, 300_000, 1_500_000
_BALANCES: dict[int, Any] = {}  # FaIR's energy balance models, by the number of years


def is_installed() -> bool:
    return find_spec("fair") is not None


@cache
def _table(name: str) -> Any:
    import pandas as pd

    return pd.read_csv(TABLES / f"{name}.csv", index_col=0)


def history(quantity: str, years: Indices) -> Floats:
    """Observed `emissions`, `other_forcing` or `warming`; the last value holds afterwards."""
    path = _table("history").loc[quantity].drop(["unit", "source"]).dropna().astype(float)
    return np.interp(years, path.index.astype(float), path.values)


def fault(years: Indices, emissions: Floats) -> str | None:
    """Why these cannot be the world's emissions, if so."""
    observed = float(history("emissions", years[:1])[0])
    if not (FIRST_YEAR < years[0] <= LAST_OBSERVED + 10 and LAST_OBSERVED <= years[-1] <= LAST_YEAR):
        return f"the years must start by {LAST_OBSERVED + 10}, and end between {LAST_OBSERVED} and {LAST_YEAR}."
    if not (np.abs(emissions).max() < _MOST_YEARLY and np.cumsum(emissions).min() > -_MOST_REMOVED):
        return (
            f"the model holds for up to {_MOST_YEARLY:,} Mt CO2 a year, and net removals of {_MOST_REMOVED:,} in all."
        )
    if abs(emissions[0] / observed - 1) > _MISMATCH:
        return f"emissions start at {emissions[0]:,.0f} Mt CO2, but the world's were about {round(observed, -2):,.0f}."
    return None


def outlook(years: Indices, emissions: Floats, target: float, forcing_change: float = 0.0) -> dict[str, Floats]:
    """From Mt CO2 in each of `years`, which follow the observed ones.

    All other forcing keeps its last observed level, plus `forcing_change` in W/m2, which comes about evenly by 2100.
    """
    every = np.arange(FIRST_YEAR, years[-1] + 1)
    past = every[: min(years[0], LAST_OBSERVED + 1) - FIRST_YEAR]
    path = np.interp(every, [*past, *years], [*history("emissions", past), *emissions])
    bounds = np.arange(FIRST_YEAR, years[-1] + 2)
    forcing = history("other_forcing", bounds) + np.interp(bounds, [LAST_OBSERVED, 2100], [0, forcing_change])
    concentration, warming = ((at[1:] + at[:-1]) / 2 for at in _run_fair(path, forcing))
    if not (np.isfinite(concentration).all() and np.isfinite(warming).all()):
        raise FloatingPointError("the climate model gave no number for these emissions. Check their size and unit.")
    anchored = np.arange(ANCHOR[0], ANCHOR[1] + 1)
    warming = warming - warming[anchored - FIRST_YEAR].mean(axis=0) + history("warming", anchored).mean()
    concentration, warming = concentration[years - FIRST_YEAR], warming[years - FIRST_YEAR]
    return {
        **{"world_emissions": emissions, "climate_target": np.array(float(target))},
        **{
            "concentration": np.quantile(concentration, QUANTILES, axis=1),
            "warming": np.quantile(warming, QUANTILES, axis=1),
        },
        "chance_within_target": (concentration <= target).mean(axis=1),
    }


@cache
def _members() -> dict[str, Floats]:
    """A fixed sample of the distribution that the table describes: its quantiles, joined by a Gaussian copula."""
    from scipy import special, stats

    table = _table("parameters")
    mixing = np.linalg.cholesky(table[list(table.index)].to_numpy(float))
    ranks = special.ndtr(special.ndtri(stats.qmc.Sobol(len(table), seed=0).random(_MEMBERS)) @ mixing.T)
    points = table.filter(like="%")
    levels = [float(column[:-1]) / 100 for column in points]
    return {
        name: np.interp(ranks[:, k], levels, points.loc[name].to_numpy(float)) for k, name in enumerate(table.index)
    }


def _run_fair(emissions: Floats, other_forcing: Floats) -> tuple[Floats, Floats]:
    """As (start of year, member)."""
    from fair import FAIR
    from fair.io import read_properties

    members, model = _members(), FAIR()
    model.define_time(FIRST_YEAR, FIRST_YEAR + len(emissions), 1)
    model.define_scenarios(["plan"])
    model.define_configs(list(range(_MEMBERS)))
    # FaIR takes a given forcing under the name of some agent, so all that is not CO2 goes in as the sun's.
    species, properties = read_properties(species=["CO2", "CH4", "N2O", "Solar"])
    properties["CO2"]["input_mode"] = "emissions"
    for gas in _IDLE:
        properties[gas]["input_mode"] = "concentration"
    model.define_species(species, properties)
    model.allocate()
    model.fill_species_configs()
    for name, values in members.items():
        variable, _, part = name.partition(" ")
        if variable in model.species_configs:
            model.species_configs[variable].loc[{"specie": "CO2"}] = values
        else:
            model.climate_configs[variable].loc[{"layer": int(part) - 1} if part else {}] = values
    for gas in _IDLE:
        model.concentration.loc[{"specie": gas}] = model.species_configs["baseline_concentration"].sel(specie=gas)
    model.emissions.loc[{"specie": "CO2"}] = emissions[:, None, None] / 1000
    model.forcing.loc[{"specie": "Solar"}] = other_forcing[:, None, None]
    model.concentration.loc[{"specie": "CO2", "timebounds": FIRST_YEAR}] = members["baseline_concentration"]
    for state in (model.forcing, model.temperature, model.cumulative_emissions, model.airborne_emissions):
        state[0] = 0
    # Setting up the members' energy balances takes most of a run, and emissions play no part in it.
    if len(emissions) in _BALANCES:
        model.ebms, model._make_ebms = _BALANCES[len(emissions)], lambda: None
    with np.errstate(all="ignore"):
        model.run(progress=False)
    _BALANCES[len(emissions)] = model.ebms
    return model.concentration.sel(specie="CO2").values[:, 0], model.temperature.isel(layer=0).values[:, 0]
