"""What new links cost each region. Each end pays for half, and links that stand in the start year cost nothing."""

import numpy as np

from techladder.arrays import Floats
from techladder.economics.finance import annuity_factor, unpaid_share
from techladder.models.power.system import PowerSystem


def link_investment(system: PowerSystem) -> Floats:
    """Million USD/yr as ([member,] year, region)."""
    in_use = system.grids is not None and not system.trade.frozen
    halves = system.trade.built()[: len(system.years)] / 2 * in_use
    return system.trade.by_node(halves, halves)[:, : system.trade.regions] * system.values["link_cost"]


def link_om(system: PowerSystem) -> Floats:
    return link_investment(system).cumsum(axis=-2) * system.values["link_om"]


def link_payments(system: PowerSystem) -> Floats:
    """Capital as an annuity, and O&M: equation M15."""
    charge = annuity_factor(rate=_rate(system), lifetime=system.values["link_lifetime"])
    return link_investment(system).cumsum(axis=-2) * charge + link_om(system)


def link_value(system: PowerSystem) -> Floats:
    """Million USD as (year, region) that are not yet paid off."""
    ages = np.subtract.outer(*[np.arange(len(system.years))] * 2)[..., None]
    unpaid = unpaid_share(rate=_rate(system), lifetime=system.values["link_lifetime"], age=ages.clip(0) + 0.5)
    return np.einsum("yvr,vr->yr", unpaid * (ages >= 0), link_investment(system))


def _rate(system: PowerSystem) -> Floats:
    """The mean cost of capital of the region's technologies."""
    return system.values["discount_rate"].mean(axis=-2, keepdims=True)
