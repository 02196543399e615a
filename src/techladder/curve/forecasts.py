"""Cost forecasts with bands, and their record on past data."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.arrays import Floats
from techladder.curve import data as reading
from techladder.curve.data import Series
from techladder.curve.findings import Finding, shown
from techladder.economics.cost_forecasts import LogForecast, Trials, rolling_forecasts, wright_forecast
from techladder.economics.curve_fitting import LEAST_IN_PHASE, fit_two_phases, wright_estimates
from techladder.economics.learning import learning_exponent, learning_rate
from techladder.errors import Problems, input_error, listing
from techladder.files.paths import user_path
from techladder.study.tables.files import read_table
from techladder.study.tables.records import Layout, read_records

if TYPE_CHECKING:
    from techladder.present.marks import Drawing

log = logging.getLogger("techladder")
BANDS = (50, 80, 95)
LEAST_CHANGES, RECENT_YEARS, USUAL_HORIZON, LONGEST_HORIZON = 3, 5, 20, 200


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Finding):
    """`history` is the part of `series` that the forecast was fitted to, and `path` says how production grows."""

    series: Series
    history: Series
    path: str
    year: Floats
    cumulative: Floats
    spread: LogForecast
    learning_rate: float
    phases: str = ""  # in words, if there are two

    def cost(self, quantile: float = 0.5) -> Floats:
        """The cost in each `year` that is undercut with the chance `quantile`."""
        return np.asarray(self.history.cost[-1] * np.exp(self.spread.quantile(quantile)))

    def rows(self) -> list[dict[str, Any]]:
        columns = {"year": self.year.astype(int), "cumulative": self.cumulative, "median": self.cost()}
        for band in BANDS:
            columns |= {f"low_{band}": self.cost(0.5 - band / 200), f"high_{band}": self.cost(0.5 + band / 200)}
        return [
            dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)
        ]

    def as_dict(self) -> dict[str, Any]:
        return {
            "learning_rate": self.learning_rate,
            "n": len(self.history.cost),
            "path": self.path,
            **({"phases": self.phases} if self.phases else {}),
            "forecast": self.rows(),
        }

    def sentences(self) -> list[str]:
        last = self.rows()[-1]
        return [
            f"In {last['year']} the median cost is {shown(last['median'])}, and the 80% band runs from "
            f"{shown(last['low_80'])} to {shown(last['high_80'])}.",
            f"It starts from the last cost, {shown(float(self.history.cost[-1]))}, with a learning rate of "
            f"{self.learning_rate:.1%} from {len(self.history.cost)} years. Cumulative production {self.path}.",
            *filter(None, [self.phases]),
        ]

    def _drawing(self) -> "Drawing":
        from techladder.curve.charts import forecast_drawing

        return forecast_drawing(self.series, self.rows(), self.path)


def _unbroken(series: Series) -> list[Series]:
    """The stretches of consecutive years."""
    if series.year is None:
        raise series.fault("a forecast needs the year of each row. Name that column with --year.")
    edges = [0, *(np.flatnonzero(np.abs(np.diff(series.year) - 1) > 1e-6) + 1).tolist(), len(series.year)]
    return [series.part(slice(start, end)) for start, end in pairwise(edges)]


def forecast(
    data: Any = None,
    *,
    to: int | None = None,
    growth: float | None = None,
    path: Mapping[int, float] | None = None,
    window: int | None = None,
    phases: int = 1,
    break_at: float | None = None,
    later_progress_ratio: float | None = None,
    **columns: Any,
) -> Forecast:
    """Cost up to the year `to`, by stochastic Wright's law. `data` and `columns` are as for `read`.

    Cumulative production grows by the fraction `growth` a year, or passes through the years and values of `path`;
    with neither, it keeps its growth of the last five years. Only the last `window` yearly changes are fitted.

    With `phases` 2, a past break is estimated and only what follows it is fitted. For a break still to come,
    `later_progress_ratio` takes over at the cumulative production `break_at`.
    """
    if phases not in (1, 2):
        raise input_error("--phases", "this is 1 or 2.")
    series, said = reading.one(data, columns), []
    history = _history(series, window)
    if phases == 2:
        history = _second_phase(history)
        said.append(f"Only the second phase is fitted, from a cumulative {shown(float(history.cumulative[0]))} on.")
    assert history.year is not None
    last = round(float(history.year[-1]))
    to = to if to is not None else max(path) if path else last + USUAL_HORIZON
    if not last < to <= last + LONGEST_HORIZON:
        raise input_error(
            "--to", f"the data end in {last}, so the forecast ends in {last + 1} to {last + LONGEST_HORIZON}."
        )
    years = np.arange(last + 1, to + 1.0)
    future, words = _deployment(history, years, growth, path)
    x, y = np.diff(np.log(history.cumulative)), np.diff(np.log(history.cost))
    spread = wright_forecast(past_growth=x, past_change=y, future_growth=future, years=years - last)
    exponent = wright_estimates(x, y)[0]
    rate = float(learning_rate(learning_exponent=exponent))
    if rate < 0:
        log.warning("Costs rose with production, so the learning rate is negative and the forecast rises.")
    if break_at is not None or later_progress_ratio is not None:
        beyond, later = _after_break(float(history.cumulative[-1]), future, break_at, later_progress_ratio)
        spread = spread._replace(change=spread.change + (exponent - later) * beyond)
        said.append(f"From a cumulative {shown(break_at)} on, the progress ratio is taken as {later_progress_ratio:g}.")
    cumulative = history.cumulative[-1] * np.exp(future)
    return Forecast(series, history, words, years, cumulative, spread, rate, " ".join(said))


def _second_phase(history: Series) -> Series:
    if len(history.cost) < LEAST_IN_PHASE + LEAST_CHANGES + 1:
        raise history.fault(f"too few points: two phases need {LEAST_IN_PHASE + LEAST_CHANGES + 1} consecutive years.")
    logs = np.log(history.cumulative)
    found = fit_two_phases(log_cost=np.log(history.cost), log_cumulative=logs)
    second = history.part(slice(int(np.searchsorted(logs, found.log_break.value - 1e-9)), None))
    if len(second.cost) <= LEAST_CHANGES or second.cumulative[-1] == second.cumulative[0]:
        raise history.fault(
            f"too few points after the break: a forecast needs {LEAST_CHANGES + 1} years with some production. "
            "Leave out --phases, or choose the years with --window."
        )
    if not found.is_better:
        log.warning("Two phases fit no better than one, so the break is doubtful.")
    return second


def _after_break(now: float, future: Floats, break_at: float | None, ratio: float | None) -> tuple[Floats, float]:
    """The part of each rise in the logarithm of production that lies beyond the break, and the exponent there."""
    if break_at is None or ratio is None:
        raise input_error("--break-at", "--break-at and --later-progress-ratio go together.")
    if not 0 < ratio < 2:
        raise input_error("--later-progress-ratio", "this is a fraction between 0 and 2: 0.9 for 90%.")
    if not now <= break_at < np.inf:
        raise input_error("--break-at", f"this is at least today's {shown(now)}. --phases 2 finds a past break.")
    beyond = (future - np.log(break_at / now)).clip(0)
    if not beyond.any():
        log.warning("The forecast ends before the break, so the later progress ratio has no effect.")
    return beyond, float(learning_exponent(learning_rate=1 - ratio))


def _history(series: Series, window: int | None) -> Series:
    history = _unbroken(series)[-1]
    if window is not None and not LEAST_CHANGES <= window < len(history.cost):
        raise input_error(
            "--window", f"this is from {LEAST_CHANGES} up to the {len(history.cost) - 1} yearly changes at hand."
        )
    if window is None and len(history.cost) < len(series.cost):
        log.warning(f"Only the last unbroken run of years is fitted: {history.rows(slice(None))}.")
    history = history.part(slice(-window - 1 if window else None, None))
    if len(history.cost) <= LEAST_CHANGES or history.cumulative[-1] == history.cumulative[0]:
        where = f" ({history.rows(slice(None))})" * bool(history.lines)
        raise series.fault(
            f"too few points{where}: a forecast needs {LEAST_CHANGES + 1} consecutive years with some production."
        )
    return history


def _deployment(
    history: Series, years: Floats, growth: float | None, path: Mapping[int, float] | None
) -> tuple[Floats, str]:
    """The rise in the logarithm of cumulative production by each year, and that path in words."""
    now, steps = history.cumulative[-1], np.arange(1, len(years) + 1)
    if path is not None and growth is not None:
        raise input_error("--path", "give a path or a rate of growth, not both.")
    if path is None:
        if growth is not None and not 0 <= growth <= 1:
            raise input_error(
                "--growth", f"this is a fraction from 0 to 1. For {abs(growth):g}%, write {abs(growth) / 100:g}."
            )
        rate = np.diff(np.log(history.cumulative))[-RECENT_YEARS:].mean() if growth is None else np.log1p(growth)
        return rate * steps, f"grows by {np.expm1(rate):.1%} a year" + ", as it did lately" * (growth is None)
    dates, values = [years[0] - 1, *sorted(path)], [now, *(path[year] for year in sorted(path))]
    if not path or dates[1] <= dates[0] or dates[-1] < years[-1]:
        raise input_error("--path", f"its years must be after {dates[0]:.0f}, and reach {years[-1]:.0f}.")
    if not (np.diff(values) >= 0).all() or not np.isfinite(values).all():
        raise input_error(
            "--path", f"it is cumulative production, so it cannot fall, from {shown(float(now))} in the file's unit."
        )
    return np.interp(years, dates, np.log(np.array(values) / now)), "follows the given path"


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Finding):
    """Rolling forecasts of every usable series. Errors are in the logarithm of cost, so 0.1 is about 10%."""

    trials: Trials
    used: list[str]
    skipped: list[str]
    window: int

    def _scores(self, chosen: Any = slice(None)) -> dict[str, Any]:
        _, change, spread = self.trials
        error = np.abs(change - spread.change)[chosen]
        held = {band: error <= (spread.quantile(0.5 + band / 200) - spread.change)[chosen] + 1e-12 for band in BANDS}
        return {
            "forecasts": len(error),
            "mean_absolute_log_error": float(error.mean()),
            "no_change_error": float(np.abs(change[chosen]).mean()),
            **{f"coverage_{band}": float(inside.mean()) for band, inside in held.items()},
        }

    def rows(self) -> list[dict[str, Any]]:
        return [{"horizon": int(h)} | self._scores(self.trials.horizon == h) for h in np.unique(self.trials.horizon)]

    def as_dict(self) -> dict[str, Any]:
        return {"series": len(self.used), **self._scores(), "by_horizon": self.rows(), "skipped": self.skipped}

    def sentences(self) -> list[str]:
        found = self._scores()
        return [
            f"{found['forecasts']:,} forecasts of {len(self.used)} series, each from {self.window} yearly changes.",
            f"Mean absolute log error {found['mean_absolute_log_error']:.3f}, against {found['no_change_error']:.3f} "
            "for no change in cost.",
            "The 50%, 80% and 95% bands held {:.1%}, {:.1%} and {:.1%}.".format(
                *(found[f"coverage_{b}"] for b in BANDS)
            ),
        ]

    def _drawing(self) -> "Drawing":
        from techladder.curve.charts import backtest_drawing

        return backtest_drawing(self.rows())


def backtest(data: Any = None, *, window: int = 5, horizon: int = USUAL_HORIZON, **columns: Any) -> Backtest:
    """Forecast from every past year, knowing the production that followed. `data` and `columns` are as for `read`.

    A series is used if all its years are consecutive, there are `window` + 3 of them, and production rises in each.
    """
    if window < LEAST_CHANGES or not 1 <= horizon <= LONGEST_HORIZON:
        raise input_error(
            "--window, --horizon", f"the window is at least {LEAST_CHANGES}, and the horizon 1 to {LONGEST_HORIZON}."
        )
    every = reading.read(data, **columns)
    usable = [
        s for s in every if len(_unbroken(s)) == 1 and len(s.cost) >= window + 3 and (np.diff(s.cumulative) > 0).all()
    ]
    rule = f"{window + 3} or more years without a gap, with production in each"
    if not usable:
        raise input_error(every[0].file, f"too few points: no series has {rule}.")
    skipped = [series.name for series in every if series.name not in {each.name for each in usable}]
    if skipped:
        log.warning(f"Left out, for lack of {rule}: {listing(skipped, most=15)}.")
    parts = [rolling_forecasts(cost=s.cost, cumulative=s.cumulative, window=window, horizon=horizon) for s in usable]
    ahead, change, median, scale = map(np.concatenate, zip(*((*p[:2], *p.forecast[:2]) for p in parts), strict=True))
    return Backtest(
        Trials(ahead, change, LogForecast(median, scale, window - 1)), [s.name for s in usable], skipped, window
    )


def read_path(file: Path) -> dict[int, float]:
    """A path of deployment, from a table with the columns `year` and `cumulative`."""
    problems, path = Problems(), {}
    for record in (
        read_records(read_table(user_path(file)), Layout(("year", "cumulative"), others_allowed=True), problems) or []
    ):
        year, value = record.year(), record.number("cumulative")
        if year in path:
            record.fail(f"{year} appears twice. Keep one row.")
        elif year is not None and value is not None:
            path[year] = value
    problems.raise_if_any()
    return path
