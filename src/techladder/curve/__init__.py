"""Experience curves, after Christiansson (1995): fit, forecast, backtest and break even.

The names in `__all__` are the public interface.
"""

from pathlib import Path

from techladder.curve.break_evens import breakeven
from techladder.curve.data import read
from techladder.curve.fits import Fit, fit, fit_all
from techladder.curve.forecasts import backtest, forecast
from techladder.curve.priors import Prior, potentials, prior

__all__ = ["backtest", "breakeven", "fit", "fit_all", "forecast", "potentials", "prior", "read", "write_to_study"]


def write_to_study(curve: Fit | Prior, study: str | Path, technology: str) -> list[Path]:
    """Set a technology's learning rate, and its uncertainty, in a study's tables. Returns the files written."""
    from techladder.curve import studies  # a fit should not have to import what loads studies

    return studies.write_to_study(curve, study, technology)
