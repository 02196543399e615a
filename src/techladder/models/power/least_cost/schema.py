"""The `least_cost` block of study.yaml."""

from typing import Annotated, Literal

from pydantic import Field

from techladder.study.schema import Fraction, Number, Section, Year


class LeastCostOptions(Section):
    step: int = Field(5, ge=1, le=50, description="Years between periods")
    periods: list[Year] = Field([], description="The years of uneven periods, in place of `step`")
    horizon: Year | None = Field(None, description="Plan up to this year, and report up to `end_year`")
    salvage: bool = Field(True, description="Plant pays only for the part of its life that is within the horizon")
    vintage: bool | list[str] = Field(
        False,
        description="Technologies that retire at a fixed age (`true` for all). The rest wear out by `retirement_shape`",
    )
    must_run: bool = Field(False, description="Plant neither idles nor closes early, unless a policy says so")
    learning_cost: Literal["integral", "point"] = Field(
        "integral",
        description="`integral`: building pays the area under the curve. `point`: a period pays the cost at its end",
    )
    learning_rate_of: Literal["learnable", "total"] = Field(
        "learnable", description="Whether `learning_rate` is that of the cost above the floor, or at first of all cost"
    )
    upkeep_learns: bool = Field(True, description="`fixed_om` falls in step with capital cost")
    potentials: dict[str, Annotated[Number, Field(ge=0)]] = Field(
        {}, description="A factor on all quantities of a resource's supply curve, by resource"
    )
    electricity_only: bool = Field(False, description="Leave out the demand for other carriers")
    reference: str | None = Field(None, description="The scenario that this one's extra cost is counted from")
    restarts: int | None = Field(
        None, ge=0, le=10_000, description="Most restarts of the search; if absent, fewer for a larger study"
    )
    usual_gap: Fraction = Field(0.15, ge=0, le=1, description="The gap that every run works towards; 1 skips that work")
    prove: bool = Field(False, description="Work further on the lower bound, as `--prove` does")
    time_limit: Number = Field(100, gt=0, le=1e6, description="Seconds for that work, for each scenario")
    target_gap: Fraction = Field(0.001, ge=0, le=1, description="The gap at which that work stops")
