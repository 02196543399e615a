"""Fitted experience curves."""

import logging
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from techladder.arrays import Floats
from techladder.curve import data as reading
from techladder.curve.data import Series
from techladder.curve.findings import Finding, shown
from techladder.economics import curve_fitting
from techladder.economics.curve_fitting import Estimate, Line, Phases, Slope
from techladder.economics.learning import learning_rate
from techladder.errors import InputError, Problems, input_error, suggest

if TYPE_CHECKING:
    from techladder.present.marks import Drawing

log = logging.getLogger("techladder")
_METHODS = {"levels": curve_fitting.fit_levels, "differences": curve_fitting.fit_differences}
_RUNS_IN_STREAKS = 1.0  # a Durbin-Watson statistic below this


def rate_interval(slope: Slope, level: float = 0.95) -> Estimate:
    return Estimate(*learning_rate(learning_exponent=slope.interval(level)).tolist())


def _percent(rate: Estimate) -> str:
    return f"{rate.value:.1%} (95% interval {rate.low:.1%} to {rate.high:.1%})"


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Finding):
    """With a `floor`, the learning rate is that of the cost above it. Intervals are at 95%."""

    series: Series
    method: str
    line: Line
    floor: Estimate | None = None
    phases: Phases | None = None
    trend: Line | None = None
    notices: list[str] = field(default_factory=list)

    @property
    def n(self) -> int:
        return len(self.series.cost)

    @property
    def learning_exponent(self) -> float:
        """Minus log2 of the progress ratio."""
        return self.line.slope.exponent

    @property
    def learning_rate(self) -> float:
        """The fraction by which cost falls with each doubling of cumulative production."""
        return rate_interval(self.line.slope).value

    @property
    def learning_rate_interval(self) -> tuple[float, float]:
        """The 95% confidence interval of the learning rate."""
        return rate_interval(self.line.slope)[1:]

    @property
    def progress_ratio(self) -> float:
        """One less the learning rate."""
        return 1 - self.learning_rate

    def _explained(self, fitted: Floats) -> float:
        y = np.log(self.series.cost)
        return float(1 - ((y - fitted) ** 2).sum() / ((y - y.mean()) ** 2).sum()) if np.ptp(y) else 1.0

    def as_dict(self) -> dict[str, Any]:
        rate = rate_interval(self.line.slope)
        found: dict[str, Any] = {
            "technology": self.series.name,
            "method": self.method,
            "n": self.n,
            "columns": dict(self.series.columns),
            **_with_interval("learning_rate", rate),
            **_with_interval("progress_ratio", Estimate(1 - rate.value, 1 - rate.high, 1 - rate.low)),
            **_with_interval("learning_exponent", self.line.slope.interval()),
            "r_squared": self._explained(self.line.fitted),
            **(_with_interval("floor_cost", self.floor) if self.floor else {}),
        }
        if self.phases:
            found["two_phases"] = {
                **_with_interval("break_cumulative", Estimate(*np.exp(self.phases.log_break).tolist())),
                **_with_interval("first_learning_rate", rate_interval(self.phases.first)),
                **_with_interval("second_learning_rate", rate_interval(self.phases.second)),
                **{"r_squared": self._explained(self.phases.fitted), "is_better": self.phases.is_better},
            }
        if self.trend:
            found["time_trend"] = _with_interval("yearly_fall", self._yearly_fall(self.trend))
            found["time_trend"]["r_squared"] = self._explained(self.trend.fitted)
        return found | {"notices": self.notices}

    def _yearly_fall(self, trend: Line) -> Estimate:
        return Estimate(*(-np.expm1(-np.array(trend.slope.interval()))).tolist())

    def rows(self) -> list[dict[str, Any]]:
        series = self.series
        years = [None] * self.n if series.year is None else [int(y) if y % 1 == 0 else y for y in series.year.tolist()]
        columns = zip(
            years, series.cumulative.tolist(), series.cost.tolist(), np.exp(self.line.fitted).tolist(), strict=True
        )
        return [dict(zip(("year", "cumulative", "cost", "fitted"), row, strict=True)) for row in columns]

    def sentences(self) -> list[str]:
        found, exponent = self.as_dict(), self.line.slope.interval()
        low, high = found["progress_ratio_interval"]
        said = [
            f"Learning rate {_percent(rate_interval(self.line.slope))}, from {self.n} rows, on log {self.method}.",
            f"Progress ratio {self.progress_ratio:.3f} ({low:.3f} to {high:.3f}); learning exponent "
            f"{exponent.value:.3f} ({exponent.low:.3f} to {exponent.high:.3f}); R-squared {found['r_squared']:.3f}.",
        ]
        if self.floor:
            span = f" ({shown(self.floor.low)} to {shown(self.floor.high)})" * (self.floor.high > self.floor.low)
            said.append(f"These are for the cost above a floor of {shown(self.floor.value)}{span}.")
        if self.phases:
            at, earliest, latest = map(shown, np.exp(self.phases.log_break).tolist())
            verdict = (
                "fit better than one" if self.phases.is_better else "fit no better than one, so the break is doubtful"
            )
            said.append(
                f"Two phases {verdict}: {_percent(rate_interval(self.phases.first))} up to a cumulative {at} "
                f"({earliest} to {latest}), then {_percent(rate_interval(self.phases.second))}."
            )
        if self.trend:
            fall, fit = _percent(self._yearly_fall(self.trend)), found["time_trend"]["r_squared"]
            said.append(f"Against time alone, cost falls each year by {fall}; R-squared {fit:.3f}.")
        return said

    def _drawing(self) -> "Drawing":
        from techladder.curve.charts import fit_drawing

        lines = {f"Learning rate {self.learning_rate:.1%}": self.line.fitted}
        if self.phases:
            lines["Two phases"] = self.phases.fitted
        return fit_drawing(self.series, self.rows(), lines)

    def __repr__(self) -> str:
        return f"<Fit: learning rate {_percent(rate_interval(self.line.slope))}, n = {self.n}>"


def _with_interval(name: str, estimate: Estimate) -> dict[str, Any]:
    return {name: float(estimate.value), f"{name}_interval": [float(estimate.low), float(estimate.high)]}


@dataclass(frozen=True, eq=False)
class Fits(Finding):
    """A fit for each technology, and why any in `skipped` could not be fitted."""

    fits: dict[str, Fit]
    skipped: dict[str, str]

    def as_dict(self) -> dict[str, Any]:
        return {"technologies": [fit.as_dict() for fit in self.fits.values()], "skipped": self.skipped}

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"technology": name, "n": fit.n, "learning_rate": fit.learning_rate}
            | dict(zip(("low", "high"), fit.learning_rate_interval, strict=True))
            | ({"floor": fit.floor.value} if fit.floor else {})
            | ({"later_rate": rate_interval(fit.phases.second).value} if fit.phases else {})
            for name, fit in self.fits.items()
        ]

    def sentences(self) -> list[str]:
        median = np.median([fit.learning_rate for fit in self.fits.values()])
        skipped = f" {len(self.skipped)} could not be fitted." * bool(self.skipped)
        return [
            f"{len(self.fits)} technologies, with a median learning rate of {median:.1%}.{skipped}",
            "Rates are fractions, and intervals are at 95%.",
        ]

    def _drawing(self) -> "Drawing":
        from techladder.curve.charts import histories_drawing

        fits = list(self.fits.values())
        return fits[0]._drawing() if len(fits) == 1 else histories_drawing([fit.series for fit in fits])


def fit(
    data: Any = None, *, method: str = "levels", floor: float | str | None = None, phases: int = 1, **columns: Any
) -> Fit:
    """Fit one technology's curve. `data` and `columns` are as for `read`.

    `method` is "levels" or "differences". `floor` is a cost that is never reached, or "fit" to estimate it.
    """
    _check_options(method, floor, phases)
    found = _fit(reading.one(data, columns), method, floor, phases)
    for notice in found.notices:
        log.warning(notice)
    return found


def fit_all(
    data: Any, *, method: str = "levels", floor: float | str | None = None, phases: int = 1, **columns: Any
) -> Fits:
    """Fit each technology in `data`. One with too few points for the fit is listed in `skipped`."""
    _check_options(method, floor, phases)
    fits, skipped, problems = {}, {}, Problems()
    for series in data if isinstance(data, list) else reading.read(data, **columns):
        try:
            fits[series.name] = _fit(series, method, floor, phases)
        except InputError as error:
            skipped[series.name] = error.problems[0].message
            problems.absorb(error)
    if not fits:
        problems.raise_if_any()
    for notice in [
        *skipped.values(),
        *(f"{name}: {fit.notices[0]}" for name, fit in fits.items() if fit.learning_rate < 0),
    ]:
        log.warning(notice)
    return Fits(fits, skipped)


def _check_options(method: str, floor: float | str | None, phases: int) -> None:
    if method not in _METHODS:
        raise input_error("--method", f'unknown method "{method}". {suggest(method, _METHODS)}')
    if floor is not None and floor != "fit" and (isinstance(floor, str) or not 0 <= floor < np.inf):
        raise input_error("--floor", 'give a cost of 0 or more, in the unit of the file, or "fit".')
    if phases not in (1, 2):
        raise input_error("--phases", "this is 1 or 2.")
    if (floor == "fit" and method != "levels") or (phases == 2 and (method != "levels" or floor is not None)):
        raise input_error("--method", "a fitted floor and two phases are each fitted alone, on levels.")


def _fit(series: Series, method: str, floor: float | str | None, phases: int) -> Fit:
    needed = 2 * curve_fitting.LEAST_IN_PHASE if phases == 2 else 5 if floor == "fit" else 3
    if len(series.cost) < needed or len(set(series.cumulative)) < needed - 1:
        where = f" ({series.rows(slice(None))})" * bool(series.lines)
        raise series.fault(f"too few points{where}: this fit needs {needed}, over which cumulative production grows.")
    x, y, estimate = np.log(series.cumulative), np.log(series.cost), None
    if floor == "fit":
        line, estimate = curve_fitting.fit_floor(cost=series.cost, log_cumulative=x)
    else:
        level = float(floor or 0.0)
        if (series.cost <= level).any():
            raise series.fault(
                f"{series.rows(series.cost <= level)}: cost is not above the floor of {level:g}. Lower the floor."
            )
        slope, above = _METHODS[method](log_cost=np.log(series.cost - level), against=x)
        line, estimate = (
            Line(slope, np.log(level + np.exp(above))),
            None if floor is None else Estimate(level, level, level),
        )
    two = curve_fitting.fit_two_phases(log_cost=y, log_cumulative=x) if phases == 2 else None
    trend = None if series.year is None else curve_fitting.fit_levels(log_cost=y, against=series.year)
    return Fit(
        series, method, line, estimate, two, trend, _notices(series, method, line, estimate if floor == "fit" else None)
    )


def _notices(series: Series, method: str, line: Line, floor: Estimate | None) -> list[str]:
    residuals = np.log(series.cost) - line.fitted
    streaky = len(residuals) >= 8 and (np.diff(residuals) ** 2).sum() + 1e-12 < _RUNS_IN_STREAKS * (residuals**2).sum()
    notices = {
        "Costs rise with production, so the learning rate is negative.": line.slope.exponent < -1e-12,
        "Cumulative production does not even double, so the rate is an extrapolation.": series.cumulative[-1]
        < 2 * series.cumulative[0],
        "Costs stay above or below the line for years on end, so the interval is too narrow. "
        "--method differences allows for that.": method == "levels" and streaky,
        "The data cannot tell this floor from none.": floor is not None and floor.low == 0,
    }
    return [notice for notice, applies in notices.items() if applies]
