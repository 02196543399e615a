"""What a study gives the diffusion engine beyond the power system itself."""

from functools import partial
from typing import Literal

from pydantic import Field

from techladder.study.parameters import Parameter
from techladder.study.schema import Section
from techladder.study.tables.records import Layout


class DiffusionOptions(Section):
    preference: Literal["combined", "own"] = Field(
        "combined",
        description="`combined`: investors draw from both cost distributions. `own`: each technology's own "
        "distribution at its rival's median, as printed",
    )
    replacements: Literal["net", "full"] = Field(
        "net",
        description="`net`: a shrinking fleet rebuilds only what it keeps. `full`: it rebuilds all that "
        "retires, as printed in equation 8",
    )
    price_weights: Literal["generation", "capacity"] = Field(
        "generation",
        description="`generation`: the price is the fleet's mean cost. `capacity`: new plants' levelised "
        "costs weighted by shares of capacity, as printed",
    )


_spread = partial(Parameter, unit="1", most=3.0)
_non_price = partial(Parameter, unit="1", default=0.0, least=-10, most=10)
_regional = partial(Parameter, unit="1", by_technology=False)
PARAMETERS = (
    _spread("capital_spread", meaning="Standard deviation of capital cost between projects, over its median"),
    _spread("om_spread", meaning="The same for upkeep"),
    _spread("fuel_spread", meaning="The same for fuel"),
    _non_price("non_price_cost", meaning="What investors add to cost, as a fraction; negative is a favour"),
    _non_price("barrier", meaning="A further non-price cost in the start year, fitted by `calibrate`"),
    _non_price("lasting_barrier", meaning="The level that `barrier` fades to"),
    Parameter("barrier_fading", "1/yr", "The rate at which it does", 0.0, most=1),
    Parameter(
        "saturation_share",
        "1",
        "Share of demand beyond which wind's, or solar's, pace of substitution slows",
        1e9,
        least=1e-3,
    ),
    Parameter("normal_year", "1", "Output in a normal year, over the start year's", 1.0, least=0.2, most=5),
    Parameter("substitution_speed", "1", "K in A = K / (gainer's lead time x loser's lifetime)", most=1000),
    Parameter(
        "agility",
        "1",
        "A plant's weight in meeting growth and filling gaps; 1 for all in the paper",
        1.0,
        least=0.01,
        most=100,
    ),
    _regional("speed_factor", meaning="Multiplies K; fitted by `calibrate`", default=1.0, most=100),
    _regional("limit_width", meaning="Width of the step around a share limit", least=1e-3, most=0.5),
    _regional(
        "cap_width", meaning="Width of the step around a cap or potential, as a fraction of it", least=0.01, most=1
    ),
    _regional("fastest_closure", unit="1/yr", meaning="Highest rate at which flexible plant closes unforced", most=1),
)
SUBSTITUTION_LAYOUT = Layout(("gainer", "loser", "value", "unit"))
