"""The list of engines. A new one plugs in here."""

from functools import cache
from typing import Any

from pydantic import create_model

from techladder.engines import diffusion, least_cost, markets, wedges
from techladder.engines.interface import Engine
from techladder.errors import Place, Problems, input_error, suggest
from techladder.study.model import Case
from techladder.study.schema import Settings

ENGINES = {engine.name: engine for engine in (diffusion.ENGINE, least_cost.ENGINE, markets.ENGINE, wedges.ENGINE)}


def find_engine(name: str, place: Place) -> Engine:
    if name not in ENGINES:
        raise input_error(place, f'unknown engine "{name}". {suggest(name, ENGINES)}')
    return ENGINES[name]


def check_sections(engine: Engine, case: Case, problems: Problems) -> None:
    """A setting that no engine of this study reads would be ignored without a word."""
    read = {name for each in ENGINES.values() if each.subject == engine.subject for name in each.sections}
    for name in {name for each in ENGINES.values() for name in each.sections} - read:
        if case.section(name) != type(case.section(name))():
            problems.add(case.place(name), f'the {engine.name} engine does not read the block "{name}". Remove it.')
    if (
        engine.subject != "power"
        and "steps_per_year" in case.settings.model_fields_set
        and case.settings.steps_per_year != 1
    ):
        problems.notice(f"{case.place('steps_per_year')}: the {engine.name} engine always takes one step a year.")


@cache
def settings_model() -> type[Settings]:
    """The schema of study.yaml with every engine's blocks, so that one study can serve several engines."""
    blocks: dict[str, Any] = {
        name: (section, section()) for engine in ENGINES.values() for name, section in engine.sections.items()
    }
    return create_model("StudySettings", __base__=Settings, **blocks)
