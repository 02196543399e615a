"""Capacity and gross additions by kind of plant. A year's figure uses nothing from a later year."""

import numpy as np
import pandas as pd

from scripts.countries.sources import TWH_PER_GW, by_hand
from techladder.models.power.countries.figures import LAST_YEAR
from techladder.models.power.countries.fleets import USES

# All assumed.
HIGHEST_FACTOR = {
    **dict.fromkeys(("coal", "gas", "oil", "hydro", "bioenergy"), 0.9),
    **{"nuclear": 1.0, "other": 0.97, "wind": 0.62, "solar": 0.35},
}
ROUNDING = 0.005  # TWh, half the last digit of the file of generation
GAS_ODDS = 3.0  # new plant burns gas rather than oil at this multiple of the squared odds in the country's generation
FAR_SHORT = 1.5  # need over listed plant, beyond which IRENA's total is taken: it is too noisy for small gaps
SPARE = 4.0  # the most plant taken from IRENA's total, as a multiple of the least that generation needs
MINOR = 0.1  # a fuel with less of the two's generation takes no plant from the other
LEAST_SOLAR, ROOFTOP_RANGE = 0.03, (0.05, 0.95)  # GW below which the split is borrowed; its bounds
BATTERIES_OUTSIDE_OECD = 0.15  # for each GW of solar, against the OECD's


def labelled(values, source):
    """A figure is a pair of frames: values, and the keys of their sources."""
    return values, pd.DataFrame(source, values.index, values.columns)


def replaced(figure, where, values, source):
    return figure[0].mask(where, values), figure[1].mask(where, source)


def gas_share_of_new(sources):
    gas, oil = GAS_ODDS * sources.generation("gas") ** 2, sources.generation("oil") ** 2
    return (gas / (gas + oil)).fillna(1.0)


def capacities(sources):
    """Figures in GW by kind. A value is NaN where there is generation but too little plant on record."""
    pumped = sources.irena("pumped")
    found = {
        "coal": labelled(sources.gem("capacity", "coal"), "gem"),
        "nuclear": labelled(sources.standing(sources.reactors), "reactors"),
        "hydro": labelled(sources.irena("hydro"), "irena"),
        "solar": labelled(sources.irena("solar"), "irena"),
        "bioenergy": labelled(sources.irena("biomass"), "irena"),
        "other": labelled(sources.irena("geothermal") + sources.irena("other_renewable"), "irena"),
    }
    rest = sources.irena("fossil") - sources.irena("nuclear") - pumped - found["coal"][0]
    found |= _gas_and_oil(sources, rest)
    found = {kind: _reconciled(figure, _needed(sources, kind), kind != "solar") for kind, figure in found.items()}
    offshore = sources.irena("wind_offshore")
    onshore = labelled(sources.irena("wind_onshore"), "irena")
    return found | {
        "onshore_wind": _reconciled(onshore, _needed(sources, "wind") - offshore, False),
        "offshore_wind": labelled(offshore, "irena"),
        "pumped_storage": labelled(pumped, "irena"),
        "battery": _batteries(sources),
    }


def _needed(sources, fuel):
    """The least capacity that could have made each year's generation."""
    return (sources.generation(fuel) - ROUNDING).clip(lower=0) / (TWH_PER_GW * HIGHEST_FACTOR[fuel])


def _reconciled(figure, needed, may_raise):
    """Generation is trusted over capacity. Plant that closed during a year still explains that year's output."""
    listed = figure[0]
    ran = np.maximum(listed, listed.shift(axis=1).fillna(0.0))
    short = needed > ran
    unknown = short & ((needed > 2 * ran) | (not may_raise))
    # Plant that generation has shown to exist is kept for five years, so that it does not come and go with the weather.
    floor = _highest_lately(needed.where(short & ~unknown, 0.0))
    figure = replaced(figure, (floor > listed) & ((listed > 0) | short), floor, "raised")
    return replaced(figure, unknown, np.nan, "unknown")


def _gas_and_oil(sources, rest):
    """Ember's figures, continued by GEM's changes. `rest` is IRENA's total of the two."""
    ember = {fuel: sources.merged(fuel, "capacity_gw") for fuel in ("gas", "oil")}
    given = ember["gas"].notna() | ember["oil"].notna()
    gas, oil = (table.fillna(0.0) for table in ember.values())
    gem, share = sources.gem("capacity", "oil_and_gas"), gas_share_of_new(sources)
    gas[gas.columns[0]] = gas.iloc[:, 0].where(given.iloc[:, 0], (gem * share).iloc[:, 0])
    oil[oil.columns[0]] = oil.iloc[:, 0].where(given.iloc[:, 0], (gem * (1 - share)).iloc[:, 0])
    for year in sources.years[1:]:
        change, before = gem[year] - gem[year - 1], gas[year - 1] + oil[year - 1]
        part = share[year].where(change > 0, (gas[year - 1] / before).fillna(0.0))
        gas[year] = gas[year].where(given[year], (gas[year - 1] + change * part).clip(lower=0))
        oil[year] = oil[year].where(given[year], (oil[year - 1] + change * (1 - part)).clip(lower=0))
    keys = labelled(gas, "ember")[1].where(given, "ember_gem")
    return _refitted(gas, oil, keys, rest, _needed(sources, "gas"), _needed(sources, "oil"))


def _refitted(gas, oil, keys, rest, needs_gas, needs_oil):
    """Ember misses small plant, which IRENA's total holds, and gives one fuel to plant that burns both."""
    needed, total = needs_gas + needs_oil, gas + oil
    too_small = _highest_lately((needed > FAR_SHORT * total).astype(float)).gt(0) & (rest > total) & (needed > 0)
    total = total.mask(too_small, np.maximum(total, np.minimum(rest, SPARE * _highest_lately(needed))))
    room = np.minimum(1.1, total / needed).fillna(0.0)
    least_gas, least_oil = (needs.where(needs > MINOR * needed, 0.0) * room for needs in (needs_gas, needs_oil))
    moved = gas + (total - gas - oil) * (needs_gas / needed).fillna(0.0)
    moved = np.maximum(np.minimum(moved, total - _highest_lately(least_oil)), least_gas).clip(lower=0)
    changed = too_small | ((moved - gas).abs() > 1e-6)
    return {
        "gas": replaced((gas, keys), changed, moved, "split"),
        "oil": replaced((oil, keys), changed, (total - moved).clip(lower=0), "split"),
    }


def _highest_lately(table):
    return table.T.rolling(5, min_periods=1).max().T


def _batteries(sources):
    """Countries without a figure share the rest of the world's by their solar capacity."""
    table = by_hand("batteries.csv")
    values, keys = labelled(pd.DataFrame(np.nan, ["World", *sources.codes], sources.years), "batteries_shared")
    for _, row in table.iterrows():
        for year in row.dropna().index.intersection(sources.years):
            values.loc[row.code, year], keys.loc[row.code, year] = row[year], row.source
    world, values = values.loc["World"].fillna(0.0), values.drop("World")
    weights = sources.irena("solar").mul(np.where(sources.countries.oecd, 1, BATTERIES_OUTSIDE_OECD), axis=0)
    weights = weights.where(values.isna(), 0.0)
    values = values.fillna((weights / weights.sum() * (world - values.sum())).cummax(axis=1))
    return values.where(values >= 0.001, 0.0), keys.drop("World")


def next_additions(sources):
    """Rows of country, kind and the GW of wind and solar that IRENA records as added in the year after the last."""
    years = [LAST_YEAR, LAST_YEAR + 1]
    for kind, column in (("onshore_wind", "wind_onshore"), ("offshore_wind", "wind_offshore"), ("solar", "solar")):
        before, after = (sources.irena(column, years)[year] for year in years)
        yield from ((code, kind, max(after[code] - before[code], 0.0)) for code in after.index[after > 0])


def rooftop_shares(sources):
    """The part of solar capacity in plants under 1 MW, as a figure."""
    solar, utility = sources.irena("photovoltaic"), sources.irena("utility_solar")
    implied = sources.generation("solar") / (TWH_PER_GW * USES["solar"].typical)
    # Where the statistics miss much of the plant that generates, what they miss is on roofs.
    whole = solar.mask(implied > FAR_SHORT * solar, implied).where(lambda gw: gw >= LEAST_SOLAR)
    figure = labelled(1 - utility / whole, "rooftop")
    values, keys = replaced(figure, utility <= 0, 1 - sources.gem("capacity", "utility_solar") / whole, "rooftop_gem")
    return values.clip(*ROOFTOP_RANGE)[[LAST_YEAR]], keys[[LAST_YEAR]]


def additions(sources, capacity):
    """Gross GW by kind, never less than the rise in capacity, so that the rest of the change is retirement."""
    change = {kind: values.diff(axis=1) for kind, (values, _) in capacity.items()}
    gas, oil = capacity["gas"][0].shift(axis=1), capacity["oil"][0].shift(axis=1)
    closed = sources.gem("retirements", "oil_and_gas") / (gas + oil)
    built = sources.wide(sources.reactors, "code", "built", "gw").fillna(0.0)
    gross = {
        "coal": (sources.gem("additions", "coal"), "gem"),
        "nuclear": (built, "reactors"),
        "gas": (change["gas"] + (closed.clip(upper=1) * gas).fillna(0.0), "change_gem"),
        "oil": (change["oil"] + (closed.clip(upper=1) * oil).fillna(0.0), "change_gem"),
        "onshore_wind": (change["onshore_wind"] + sources.gem("retirements", "onshore_wind"), "change_gem"),
    }
    found = {}
    for kind, (values, _) in capacity.items():
        added, source = gross.get(kind, (change[kind], "change"))
        added = np.minimum(np.maximum(added, change[kind]).clip(lower=0), values)
        found[kind] = labelled(added.iloc[:, 1:], source)
    return found
