"""The list of engines. A new one plugs in here."""

from functools import cache
from typing import Any

from pydantic import create_model

from techladder.engines import diffusion, least_cost
from techladder.engines.interface import Engine
from techladder.errors import Place, input_error, suggest
from techladder.study.schema import Settings

ENGINES = {engine.name: engine for engine in (diffusion.ENGINE, least_cost.ENGINE)}


def find_engine(name: str, place: Place) -> Engine:
    if name not in ENGINES:
        raise input_error(place, f'unknown engine "{name}". {suggest(name, ENGINES)}')
    return ENGINES[name]


@cache
def settings_model() -> type[Settings]:
    """The schema of study.yaml with every engine's blocks, so that one study can serve several engines."""
    blocks: dict[str, Any] = {
        name: (section, section()) for engine in ENGINES.values() for name, section in engine.sections.items()
    }
    return create_model("StudySettings", __base__=Settings, **blocks)
