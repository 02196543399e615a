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
_regional = partial(Parameter, unit="1", by_technology=False)
PARAMETERS = (
    _spread("capital_spread", meaning="Standard deviation of capital cost between projects, over its median"),
    _spread("om_spread", meaning="The same for upkeep"),
    _spread("fuel_spread", meaning="The same for fuel"),
    Parameter(
        "non_price_cost",
        "1",
        "Barriers (or, if negative, favour) as a fraction of cost",
        0.0,
        least=-10,
        most=10,
    ),
    _regional(
        "non_price_fading", unit="1/yr", meaning="Rate at which non-price costs fade", default=0.0, most=1
    ),
    Parameter("substitution_speed", "1", "K in A = K / (gainer's lead time x loser's lifetime)", most=1000),
    _regional("limit_width", meaning="Width of the step around a share limit", least=1e-3, most=0.5),
    _regional(
        "cap_width",
        meaning="Investors slow down within this fraction of a cap or potential",
        least=0.01,
        most=1,
    ),
    _regional(
        "fastest_closure", unit="1/yr", meaning="Highest rate at which flexible plant closes unforced", most=1
    ),
)
SUBSTITUTION_LAYOUT = Layout(("gainer", "loser", "value", "unit"))
