"""The keys of study.yaml that every engine shares."""

from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
)

from techladder.study.labels import fold
from techladder.study.units import Money, currency_key

FORMAT_VERSION = 1
GENERAL_TABLES = ("uncertainty", "correlations")  # read alike for every engine


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def _fraction(value: Any) -> Any:
    if isinstance(value, str) and value.endswith("%"):
        try:
            return float(value[:-1]) / 100
        except ValueError:
            return value
    if isinstance(value, int | float) and 1 < value <= 100:
        raise ValueError(f"it is a fraction. If you mean {value:g}%, write {value / 100:g}")
    return _not_boolean(value)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _file(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


def _as_listed(value: Any, annotation: Any) -> Any:
    """`value` with each word that `annotation` lists as a choice spelt as it is there."""
    options = get_args(annotation)
    if get_origin(annotation) is Literal:
        return next((word for word in options if isinstance(value, str) and fold(value) == word), value)
    if get_origin(annotation) is dict and isinstance(value, dict):
        spelt = {_as_listed(key, options[0]): _as_listed(item, options[1]) for key, item in value.items()}
        return spelt if len(spelt) == len(value) else value  # a key that is given twice is left to be refused
    for option in options:
        value = _as_listed(value, option)
    return value


Year = Annotated[int, BeforeValidator(_not_boolean), Field(ge=1800, le=2500)]
Number = Annotated[float, BeforeValidator(_not_boolean)]
Fraction = Annotated[float, BeforeValidator(_fraction)]
Changing = Literal["value", "factor", "shift", "at_least"]
Names = Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]


class Section(BaseModel):
    """A block of study.yaml. Unknown keys are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        return _as_listed(value, cls.model_fields[str(info.field_name)].annotation)


class TableFile(Section):
    file: str = Field(description="Path from the study's folder")
    sheet: str | None = Field(default=None, description="Sheet of a workbook")
    decimal: Literal[".", ","] | None = Field(default=None, description="Decimal mark, where the cells leave it open")
    encoding: str | None = Field(default=None, description="Code page of a text file that is not Unicode")


Tables = dict[str, Annotated[TableFile, BeforeValidator(_file)]]


class Policy(Section):
    kind: str = Field(description="What the policy does")
    name: str | None = Field(default=None, description="Its name in an appraisal, and for `repeal`")
    region: Names | None = Field(default=None, description="Regions or groups; all if absent")
    technology: Names | None = Field(default=None, description="Technologies; all if this and `fuel` are absent")
    fuel: Names | None = Field(default=None, description="Every technology of these fuels")
    market: Names | None = Field(default=None, description="Only within these markets (markets engine)")
    pollutant: str | None = Field(default=None, description="What a pollution_tax is on (markets engine)")
    value: Number | dict[Year, Number] | None = Field(default=None, description="A number, or years with numbers")
    unit: str | None = Field(default=None, description="Unit of `value`; the kind's own if absent")
    growth: Fraction | None = Field(default=None, gt=-1, le=1, description="Yearly growth after the last value")
    start: Year | None = Field(default=None, alias="from", description="First year in force")
    until: Year | None = Field(default=None, description="Last year in force")
    announced: Year | None = Field(
        default=None, description="The year from which investors in power know of it; its first in force if absent"
    )
    year: Year | None = Field(default=None, description="The date of a phase-out, target or kick-start")
    term: Number | None = Field(default=None, ge=1, le=100, description="Years for which new plant is supported")
    paid_by: Literal["state", "consumers"] | None = Field(default=None, description="Who pays for it, in power")
    shape: Literal["flat", "load"] | None = Field(default=None, description="Of `added_demand`; flat if absent")
    together: bool | None = Field(default=None, description="Whether a generation target is for the regions' sum")
    source: str | None = Field(default=None, description="Where the policy comes from")
    _repealed: int | None = PrivateAttr(None)

    @property
    def repealed(self) -> int | None:
        """The first year without it."""
        return self._repealed

    def repealed_from(self, year: int | None) -> "Policy":
        copy = self.model_copy()
        copy._repealed = year
        return copy


class LeverEntry(Section):
    name: str | None = Field(default=None, description="Its name in an appraisal")
    input: str = Field(description="A key, as in the table `uncertainty`")
    change: Changing = Field(
        description="The number is the new `value`, a `factor`, a `shift`, or a floor (`at_least`)"
    )
    value: Number | dict[Year, Number] = Field(description="A number; for a shift or value, also years with numbers")
    unit: str | None = Field(default=None, description="Unit of `value`; the input's own if absent")
    start: Year | None = Field(default=None, alias="from", description="First year; the first simulated if absent")
    by: Year | None = Field(default=None, description="The year by which it has come about in full")
    until: Year | None = Field(default=None, description="Last year")
    source: str | None = Field(default=None, description="Where the change comes from")


class Scenario(Section):
    title: str = Field(default="", description="Its heading in the report")
    description: str = Field(default="", description="Its assumptions, shown in the report")
    extends: str | None = Field(default=None, description="A scenario to start from")
    policies: list[Policy] = Field(default=[], description="Policies added to those that it inherits")
    repeal: dict[str, Year] = Field(
        default={}, description="Names of inherited policies, and the first year without each"
    )
    adjust: list[LeverEntry] = Field(default=[], description="Changes to inputs, made after all policies")
    set: dict[str, Any] = Field(default={}, description="Dotted keys and their new values, as for `--set`")
    tables: Tables = Field(default={}, description="Tables that replace the study's")


class Settings(Section):
    format_version: int = Field(description="Version of the study format")
    name: str = Field(min_length=1, description="Short name, used in exports")
    title: str = Field(default="", description="Heading of the report")
    description: str = Field(default="", description="What the study is, shown in the report")
    notes: list[str] = Field(default=[], description="Assumptions and limits, shown in the report")
    engine: Annotated[str, AfterValidator(fold)] = Field(
        default="diffusion", description="The engine that runs the study"
    )
    start_year: Year = Field(description="The observed year that the run starts from")
    end_year: Year = Field(description="The last year")
    steps_per_year: Annotated[int, BeforeValidator(_not_boolean)] = Field(
        default=4, ge=1, le=1000, description="Time steps in a year"
    )
    discount_rate: Fraction = Field(ge=0, le=1, description="Real rate, as a fraction")
    dollar_year: Year = Field(description="The year whose US dollars all money is in")
    exchange_rates: dict[Annotated[str, AfterValidator(currency_key)], Annotated[Number, Field(gt=0)]] = Field(
        default={},
        description="The study's dollars for one unit of other money, as in `{EUR_2020: 1.39, USD_2010: 1.41}`",
    )
    tables: Tables = Field(description="The file of each table")
    policies: list[Policy] = Field(default=[], description="Policies in force in every scenario")
    draws: dict[str, Number] = Field(default={}, description="Values for uncertain inputs by name, as in one member")
    scenarios: dict[str, Scenario] = Field(min_length=1, description="The scenarios, by name")

    @property
    def money(self) -> Money:
        return Money(self.dollar_year, tuple(self.exchange_rates.items()))
