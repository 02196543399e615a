"""What will investors build? FTT:Power, after Mercure (2012)."""

from dataclasses import replace
from typing import TYPE_CHECKING

from techladder.engines.diffusion.problem import Market, read_market
from techladder.engines.diffusion.schema import DiffusionOptions
from techladder.engines.interface import Engine
from techladder.formats import power_outcomes
from techladder.formats.outcomes import Batch
from techladder.study.power import levers, varying
from techladder.study.power.options import PowerOptions
from techladder.study.power.policies import ALL_KINDS

if TYPE_CHECKING:
    import xarray as xr


# Numba is slow to import and `check` needs none of it, so the solver is imported on first use.
def _simulate(market: Market) -> tuple["xr.Dataset", list[str]]:
    from techladder.engines.diffusion.output import simulate

    return simulate(market)


def _simulate_members(market: Market, members: int) -> Batch:
    from techladder.engines.diffusion.members import simulate_members

    return simulate_members(market, members)


ENGINE = Engine(
    name="diffusion",
    subject="power",
    sections={"power": PowerOptions, "diffusion": DiffusionOptions},
    policy_kinds=ALL_KINDS,
    prepare=read_market,
    simulate=_simulate,
    input_families=levers.FAMILIES,
    find_levers=lambda market, request, problems: levers.find_levers(market.system, request, problems),
    limit=lambda market, settings: varying.limit(market.system, settings),
    vary=lambda market, settings: replace(market, system=varying.vary(market.system, settings)),
    describe=lambda market: power_outcomes.describe(market.system, market.system.years),
    extract=power_outcomes.extract,
    summarise=lambda market, raw: power_outcomes.summarise(market.system, raw, market.system.years),
    simulate_members=_simulate_members,
)
