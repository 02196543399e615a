"""The `power` block of study.yaml."""

from typing import Literal

from pydantic import Field

from techladder.study.schema import Section

Curve = Literal["low", "central", "high"]


class PowerOptions(Section):
    dispatch: Literal["fixed", "residual", "hourly"] = Field(
        "fixed",
        description="`fixed` capacity factors; `residual`, with curtailment and storage from a formula; "
        "or `hourly`, from tables of real hours",
    )
    hourly_year: int | None = Field(
        None,
        description="The year simulated on `profiles`; if absent, that nearest to 2050",
    )
    follow_next_year: bool = Field(
        False, description="Follow `additions` and `history` in the year after the start, where they give it"
    )
    grid_limits: bool = Field(False, description="Apply the three grid inequalities of Mercure (2012)")
    construction_interest: bool = Field(False, description="Charge interest over the lead time")
    supply_curves: Curve | dict[str, Curve] = Field(
        "central", description="`low`, `central` or `high` quantities, for all resources or by resource"
    )
