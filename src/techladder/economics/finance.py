"""Discounting and levelised cost."""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats

GJ_PER_MWH = 3.6
HOURS_PER_YEAR = 8760.0


def annuity_factor(*, rate: ArrayLike, lifetime: ArrayLike) -> Floats:
    """Payment at the end of each year that repays 1 over `lifetime` years; 1 / lifetime at a zero rate: equation 3b."""
    rate, lifetime = np.asarray(rate, float), np.asarray(lifetime, float)
    safe = np.where(rate == 0, 1.0, rate)
    return np.where(rate == 0, 1 / lifetime, safe / -np.expm1(-lifetime * np.log1p(safe)))


def unpaid_share(*, rate: ArrayLike, lifetime: ArrayLike, age: ArrayLike) -> Floats:
    """What is still owed at `age` of a loan of 1 that equal payments repay over `lifetime` years: equation I6a."""
    force, lifetime = np.log1p(np.asarray(rate, float)), np.asarray(lifetime, float)
    force = np.where(force == 0, 1e-12, force)
    return np.asarray(np.expm1(-force * np.maximum(lifetime - np.asarray(age, float), 0)) / np.expm1(-force * lifetime))


def present_value_of_flow(*, rate: ArrayLike, years: ArrayLike) -> Floats:
    """Value today of 1 a year that is paid evenly for `years`; `years` itself at a zero rate."""
    force, years = np.log1p(np.asarray(rate, float)), np.asarray(years, float)
    safe = np.where(force == 0, 1.0, force)
    return np.where(force == 0, years, -np.expm1(-safe * years) / safe)


def construction_factor(*, rate: ArrayLike, lead_time: ArrayLike) -> Floats:
    """Value on the first day of operation of 1 spent evenly over `lead_time` years (above zero): equation 3b."""
    growth = np.asarray(lead_time, float) * np.log1p(np.asarray(rate, float))
    safe = np.where(growth == 0, 1.0, growth)
    return np.where(growth == 0, 1.0, np.expm1(safe) / safe)


def levelised_cost(
    *,
    capital_cost: ArrayLike,
    capacity_factor: ArrayLike,
    rate: ArrayLike,
    lifetime: ArrayLike,
    fixed_cost: ArrayLike = 0.0,
    running_cost: ArrayLike = 0.0,
) -> Floats:
    """USD/MWh, from capital in USD/kW, fixed cost in USD/kW/yr and running cost in USD/MWh: equation E9.

    Mercure (2012), equation 4, for costs and output that stay constant over the plant's life.
    """
    yearly = np.asarray(capital_cost, float) * annuity_factor(rate=rate, lifetime=lifetime)
    megawatt_hours_per_kw = np.asarray(capacity_factor, float) * HOURS_PER_YEAR / 1000
    return (yearly + np.asarray(fixed_cost, float)) / megawatt_hours_per_kw + np.asarray(running_cost, float)


def running_total(yearly: Floats, years: ArrayLike, axis: int = 0) -> Floats:
    """The sum since the first of `years` by the trapezoid rule, which need not be evenly spaced."""
    path = np.moveaxis(yearly, axis, -1)
    total = np.zeros_like(path)
    np.cumsum((path[..., 1:] + path[..., :-1]) * (np.diff(years) / 2).astype(path.dtype), axis=-1, out=total[..., 1:])
    return np.moveaxis(total, -1, axis)
