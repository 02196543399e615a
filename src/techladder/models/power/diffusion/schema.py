"""The `diffusion` block of study.yaml."""

from typing import Literal

from pydantic import Field

from techladder.study.schema import Section


class DiffusionOptions(Section):
    investment: Literal["shares", "orders"] = Field(
        "shares",
        description="`orders`: plant is ordered by cost and value, arrives after its lead time and retires by age; it "
        "needs hourly dispatch. `shares`: the equations of Mercure (2012), which the next three keys adjust",
    )
    preference: Literal["combined", "own"] = Field(
        "combined",
        description="`combined`: investors draw from both cost distributions. `own`: each technology's own "
        "distribution at its rival's median, as printed",
    )
    replacements: Literal["net", "full"] = Field(
        "net",
        description="`net`: a shrinking fleet rebuilds only what it keeps. `full`: it rebuilds all that "
        "retires, as in the paper's equation 8",
    )
    price_weights: Literal["generation", "capacity"] = Field(
        "generation",
        description="`generation`: the price is the fleet's mean cost. `capacity`: new plants' levelised "
        "costs weighted by shares of capacity, as printed",
    )
    highest_carbon_price: float = Field(
        1000.0,
        gt=0,
        le=1e5,
        description="USD/t CO2: the most that a cap or a budget adds to the carbon price (assumed)",
    )
    highest_premium: float = Field(
        300.0, gt=0, le=1e4, description="USD/MWh: the most that is paid to meet a generation target (assumed)"
    )
