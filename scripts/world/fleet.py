"""The start year's generation and capacity by technology, and the capacity factors of new plant."""

import pandas as pd

from scripts.world.sources import YEAR

TWH_PER_GW = 8.76
# All assumed.
TURBINE_SHARE = 0.08  # of gas generation
USE_AGAINST_COMBINED_CYCLE = {"Gas combined cycle": 1.0, "Gas turbine": 0.3, "Oil": 0.5}
ROOFTOP_YIELD = 0.9  # against utility solar
NEW_TURBINE_GAIN = 1.15  # against the fleet
CSP_FACTOR, MARINE_FACTOR, OFFSHORE_FACTOR, CHINA_OFFSHORE_FACTOR = 0.28, 0.25, 0.42, 0.35
PLAUSIBLE = {"solar": (0.09, 0.22), "wind": (0.2, 0.48), "fossil": (0.05, 0.75), "other": (0.1, 0.95)}


def derive_fleet(sources):
    """Three frames of (region, technology): generation in TWh, capacity in GW, and new plants' factors."""
    observed, now, before = sources.history.loc[YEAR].T, sources.capacity(YEAR), sources.capacity(YEAR - 1)
    # Plant built during a year runs for half of it, so fast-growing fleets are rated on mid-year capacity.
    middle = (now + before) / 2
    parts = [
        _fossil(sources, observed, now),
        _solar(sources, observed.solar, now, middle),
        _wind(observed.wind, now, middle),
        _steady(sources, observed, now),
    ]
    generation, capacity, factors = (pd.concat(frames, axis=1) for frames in zip(*parts, strict=True))
    return generation, capacity.where(generation > 0), factors


def _within(capacity, generation, kind):
    """Capacity statistics miss some plant, such as unregistered solar. Generation is trusted over them."""
    low, high = PLAUSIBLE[kind]
    return capacity.clip(generation / (TWH_PER_GW * high), generation / (TWH_PER_GW * low / 2))


def _fossil(sources, observed, now):
    """Only fossil capacity as a whole is known for the start year. Coal keeps its relative use of 2019."""
    generation = pd.DataFrame(
        {
            "Coal": observed.coal,
            "Gas combined cycle": observed.gas * (1 - TURBINE_SHARE),
            "Gas turbine": observed.gas * TURBINE_SHARE,
            "Oil": observed.oil,
        }
    )
    ember = sources.csv("power/ember_capacity_2021_release.csv").dropna(subset="alpha_3")
    ember = ember[ember.date.str.startswith("2019") & (ember.variable == "Coal")]
    coal_then, then = sources.total(ember.set_index("alpha_3").capacity_gw), sources.history.loc[2019].T
    others_then = (sources.capacity(2019).fossil - coal_then).clip(lower=0.1)
    use = USE_AGAINST_COMBINED_CYCLE
    weighted = then.gas * (1 - TURBINE_SHARE + TURBINE_SHARE / use["Gas turbine"]) + then.oil / use["Oil"]
    coal_use = ((then.coal / coal_then) / (weighted / others_then)).fillna(1.0).clip(0.3, 1.5)
    weights = generation / pd.DataFrame({"Coal": coal_use, **use})
    capacity = weights.mul(now.fossil / weights.sum(axis=1), axis=0)
    return generation, _within(capacity, generation, "fossil"), pd.DataFrame(index=generation.index)


def _solar(sources, solar, now, middle):
    csp, rooftop = sources.assumed.csp_gw, sources.assumed.rooftop
    panels = solar - csp * CSP_FACTOR * TWH_PER_GW
    installed, mixed_yield = _within(now.solar - csp, panels, "solar"), 1 - rooftop * (1 - ROOFTOP_YIELD)
    factor = (panels / (middle.solar - csp) / TWH_PER_GW / mixed_yield).clip(*PLAUSIBLE["solar"])
    on_roofs = panels * rooftop * ROOFTOP_YIELD / mixed_yield
    names = ["Utility solar", "Rooftop solar", "Concentrated solar"]
    return (
        pd.concat([panels - on_roofs, on_roofs, solar - panels], axis=1, keys=names),
        pd.concat([installed * (1 - rooftop), installed * rooftop, csp], axis=1, keys=names),
        pd.concat([factor, factor * ROOFTOP_YIELD], axis=1, keys=names[:2]),
    )


def _wind(wind, now, middle):
    at_sea = pd.Series(OFFSHORE_FACTOR, wind.index).mask(wind.index == "China", CHINA_OFFSHORE_FACTOR)
    offshore = (middle.wind_offshore * at_sea * TWH_PER_GW * 0.9).clip(upper=0.6 * wind)
    onshore = wind - offshore
    factor = (onshore / middle.wind_onshore / TWH_PER_GW * NEW_TURBINE_GAIN).clip(*PLAUSIBLE["wind"])
    names = ["Onshore wind", "Offshore wind"]
    return (
        pd.concat([onshore, offshore], axis=1, keys=names),
        pd.concat([_within(now.wind_onshore, onshore, "wind"), now.wind_offshore], axis=1, keys=names),
        pd.concat([factor, at_sea], axis=1, keys=names),
    )


def _steady(sources, observed, now):
    biogas = sources.assumed.biogas
    marine = (now.other_renewable * MARINE_FACTOR * TWH_PER_GW).clip(upper=observed.other)
    generation = pd.DataFrame(
        {
            "Nuclear": observed.nuclear,
            "Hydro": observed.hydro,
            "Biomass": observed.bioenergy * (1 - biogas),
            "Biogas": observed.bioenergy * biogas,
            "Geothermal": observed.other - marine,
            "Marine": marine,
        }
    )
    capacity = pd.DataFrame(
        {
            "Nuclear": now.nuclear,
            "Hydro": now.hydro,
            "Biomass": now.biomass * (1 - biogas),
            "Biogas": now.biomass * biogas,
        }
    )
    capacity = _within(capacity, generation[capacity.columns], "other")
    return generation, capacity, (generation.Hydro / capacity.Hydro / TWH_PER_GW).to_frame("Hydro")
