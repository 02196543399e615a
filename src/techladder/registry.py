"""The list of models. Shared code learns of a model only here."""

from functools import cache
from typing import Any

from pydantic import create_model

from techladder.errors import Place, Problems, input_error, suggest
from techladder.models import cars, heat, markets, power, wedges
from techladder.models.interface import Engine, Model
from techladder.study.labels import fold
from techladder.study.model import Case
from techladder.study.reading.locating import Built
from techladder.study.schema import Section, Settings

MODELS = [power.MODEL, markets.MODEL, wedges.MODEL, cars.MODEL, heat.MODEL]


class Countries:
    """The studies that are built by name. Their code is loaded only when a name is not found elsewhere."""

    def files_of(self, name: str) -> Built | None:
        from techladder.models.power.countries import named

        return named.files_of(name)

    def nearest(self, name: str) -> str | None:
        from techladder.models.power.countries import named

        return named.nearest(name)


def engines() -> dict[str, Engine]:
    return {engine.name: engine for model in MODELS for engine in model.engines}


def model_of(engine: str) -> Model:
    return next(model for model in MODELS for each in model.engines if each.name == engine)


def find_engine(name: str, place: Place) -> Engine:
    if fold(name) not in engines():
        raise input_error(place, f'unknown engine "{name}". {suggest(name, engines())}')
    return engines()[fold(name)]


def check_sections(engine: Engine, case: Case, problems: Problems) -> None:
    """A setting that no engine of this study reads would be ignored without a word."""
    model, settings = model_of(engine.name), case.settings
    read = {name for each in model.engines for name in each.sections}
    for name in {name for each in engines().values() for name in each.sections} - read:
        if case.section(name) != type(case.section(name))():
            problems.add(case.place(name), f'the {engine.name} engine does not read the block "{name}". Remove it.')
    if not model.takes_steps and "steps_per_year" in settings.model_fields_set and settings.steps_per_year != 1:
        problems.notice(f"{case.place('steps_per_year')}: the {engine.name} engine always takes one step a year.")


def settings_schema() -> type[Settings]:
    """The schema of study.yaml with every engine's blocks, so that one study can serve several engines."""
    return _schema(tuple(block for engine in engines().values() for block in engine.sections.items()))


@cache
def _schema(sections: tuple[tuple[str, type[Section]], ...]) -> type[Settings]:
    blocks: dict[str, Any] = {name: (section, section()) for name, section in sections}
    return create_model("StudySettings", __base__=Settings, **blocks)
