"""What the page asks for. It holds no path, and everything in it is bounded."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

MOST_SETTINGS = 200
Name = Annotated[str, Field(max_length=1000)]
Year = Annotated[int, Field(ge=0, le=9999)]


class _Frozen(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Design(_Frozen):
    """One of the study's scenarios, with controls moved. A setting is a control's key, a region or "", and a number."""

    scenario: Name
    start: Year
    settings: Annotated[tuple[tuple[Name, Name, float], ...], Field(max_length=MOST_SETTINGS)] = ()


class State(_Frozen):
    yours: Design
    pinned: Design
    scope: Name = ""  # the region whose controls are shown
    region: Name = ""  # the region whose results are shown
    year: Year
    plan: bool = False


class Wanted(_Frozen):
    state: State
    only: tuple[Name, ...] | None = None  # charts


class Download(_Frozen):
    state: State
    kind: Literal["yaml", "csv", "png", "svg"]
    chart: Name = ""
