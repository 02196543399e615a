"""Fits barriers and speeds so that the engine's first year continues each region's trends."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import FUELS
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import solve
from techladder.models.power.diffusion.trends import HYDRO, Fitted, Trend, next_year

SPEED = len(FUELS)  # the unknowns of a region are a barrier for each fuel, then the logarithm of its speed
_RANGES = np.array([(-0.95, 4.0)] * len(FUELS) + [(-0.7, 0.7)])
_SEARCH_WIDTHS = (1.5, 0.8, 0.4, 0.3, 0.15, 0.1, 0.05)
_TRIES = np.linspace(-1, 1, 11)
_LEAST_ERROR = 1e-6  # of demand


def fit(setup: Setup, histories: list[Floats | None], settings: Mapping[str, float]) -> tuple[list[Fitted], Floats]:
    """The fitted values, and the shares of generation by fuel that they give in the first year."""
    trends = [None if years is None else next_year(years, settings) for years in histories]
    fitter = Fitter(setup, trends, settings)
    found = fitter.fit()
    return _rows(setup, fitter, found, trends), found.shares


@dataclass(frozen=True)
class Fit:
    """Arrays of (fuel, region), but for `speeds`, which multiply each region's substitution speed."""

    barriers: Floats
    pooled: Floats
    speeds: Floats
    shares: Floats  # of generation, in the first simulated year


class Fitter:
    """Regions barely interact within a year, so one batch of members tries a value in all of them at once."""

    def __init__(self, setup: Setup, known: list[Trend | None], settings: Mapping[str, float]) -> None:
        """A region without a trend takes no part in the fit."""
        catalogue = setup.system.catalogue
        self.fuel_of = np.array([FUELS.index(technology.fuel) for technology in catalogue.technologies])
        self.membership = 1.0 * (self.fuel_of[: len(catalogue.generators)] == np.arange(len(FUELS))[:, None])
        output = self.membership @ setup.system.generation
        self.start = output / output.sum(axis=0)
        self.present = (output > 0) & [trend is not None for trend in known]
        trends = [trend or Trend(now, now * 0, 0.0, 1.0) for trend, now in zip(known, self.start.T, strict=True)]
        self.setup, self.settings = self._first_year(setup, trends), settings
        self.wanted = np.stack([trend.shares for trend in trends], axis=1)
        errors = np.stack([trend.errors for trend in trends], axis=1)
        self.errors = np.hypot(errors, settings["share_error"] * self.start) + _LEAST_ERROR
        self.weights = self.present * np.sqrt(output)  # large fleets say more, but none may drown out the rest
        self.spreads = np.array([settings["barrier_spread"]] * len(FUELS) + [settings["speed_spread"]])[:, None]

    def _first_year(self, setup: Setup, trends: list[Trend]) -> Setup:
        """One year with demand on its trend, at the start year's prices and policies."""
        system, growth = setup.system, np.array([trend.demand_growth for trend in trends])
        hydro = (self.fuel_of == HYDRO)[:, None]
        normal = np.where(hydro, [trend.normal_year for trend in trends], system.values["normal_year"])
        held = system.held_at_start()
        demand = system.demand[0] * np.stack([np.ones_like(growth), 1 + growth])
        return replace(setup, system=replace(held, demand=demand, values=system.values | {"normal_year": normal}))

    def fit(self) -> Fit:
        unknowns = np.zeros((SPEED + 1, self.present.shape[1]))
        centre = np.zeros((SPEED + 1, 1))
        for width in _SEARCH_WIDTHS:
            for index in [*np.flatnonzero(self.present.any(axis=1))[::-1], SPEED]:
                unknowns[index] = self._best(unknowns, centre, int(index), width)
            centre = self._pool(unknowns)
        barriers = np.where(self.present, unknowns[:SPEED], centre[:SPEED])
        pooled = np.broadcast_to(centre[:SPEED], barriers.shape)
        return Fit(barriers, pooled, np.exp(unknowns[SPEED]), self._shares(unknowns[None], centre)[0])

    def _pool(self, unknowns: Floats) -> Floats:
        """Each fuel's mean barrier. One more region with no barrier keeps a lone region from setting its own."""
        weights = self.weights / np.maximum(self.weights.max(axis=1, keepdims=True), 1e-30)
        means = (weights * unknowns[:SPEED]).sum(axis=1) / (weights.sum(axis=1) + self.settings["anchor"])
        return np.append(means, 0.0)[:, None]

    def _best(self, unknowns: Floats, centre: Floats, index: int, width: float) -> Floats:
        """A search along one unknown. It needs no gradient, which is zero wherever a bound holds a fleet.

        Equation S16.
        """
        tries = np.repeat(unknowns[None], len(_TRIES), axis=0)
        tries[:, index] = np.clip(unknowns[index] + width * _TRIES[:, None], *_RANGES[index])
        misfit = (((self._shares(tries, centre) - self.wanted) / self.errors) ** 2 * self.present).sum(axis=1)
        best = (misfit + (((tries - centre) / self.spreads) ** 2).sum(axis=1)).argmin(axis=0)
        return np.asarray(tries[best, index, np.arange(len(best))])

    def _shares(self, tries: Floats, centre: Floats) -> Floats:
        system = self.setup.system
        values = system.values | {
            "barrier": tries[:, self.fuel_of],
            "lasting_barrier": np.broadcast_to(centre[self.fuel_of], system.values["barrier"].shape),
            "speed_factor": np.exp(tries[:, SPEED, None]),
        }
        solution = solve(replace(self.setup, system=replace(system, values=values)), members=len(tries))
        output = self.membership @ solution.plants("generation")[:, 1, : self.membership.shape[1]]
        return np.asarray(output / output.sum(axis=1, keepdims=True))


def _rows(setup: Setup, fitter: Fitter, fit: Fit, trends: list[Trend | None]) -> list[Fitted]:
    catalogue = setup.system.catalogue
    rows: list[Fitted] = []

    def add(fuel: str, region: str, parameter: str, value: float, note: str) -> None:
        rows.append(Fitted("", fuel, region, parameter, value, note))

    for f in (f for f, members in enumerate(catalogue.fuels.values()) if members):
        add(FUELS[f], "", "lasting_barrier", fit.pooled[f, 0], "pooled over regions; each region's barrier fades to it")
        add(FUELS[f], "", "barrier", fit.pooled[f, 0], "for regions without a row of their own")
    for r, (region, trend) in enumerate(zip(catalogue.regions, trends, strict=True)):
        if trend is None:
            continue
        add("", region, "speed_factor", fit.speeds[r], "multiplies substitution_speed")
        for f in np.flatnonzero(fitter.present[:, r]).tolist():
            now, wanted, got = (100 * shares[f, r] for shares in (fitter.start, fitter.wanted, fit.shares))
            note = f"share {now:.2f}%; trend {wanted - now:+.2f} points a year; model {got - now:+.2f}"
            add(FUELS[f], region, "barrier", fit.barriers[f, r], note)
        if fitter.present[HYDRO, r]:
            add("hydro", region, "normal_year", trend.normal_year, "above 1 where the start year was dry")
    return rows
