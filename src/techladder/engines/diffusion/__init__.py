"""What will investors build? FTT:Power, after Mercure (2012)."""

from typing import TYPE_CHECKING

from techladder.engines.diffusion.problem import Market, read_market
from techladder.engines.diffusion.schema import DiffusionOptions
from techladder.engines.interface import Engine
from techladder.study.power.options import PowerOptions

if TYPE_CHECKING:
    import xarray as xr


def _simulate(market: Market) -> tuple["xr.Dataset", list[str]]:
    from techladder.engines.diffusion.output import simulate  # numba is slow to import, and `check` needs none

    return simulate(market)


ENGINE = Engine(
    name="diffusion",
    sections={"power": PowerOptions, "diffusion": DiffusionOptions},
    prepare=read_market,
    simulate=_simulate,
)
