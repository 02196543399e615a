"""How fast energy technologies get cheaper and take over, and which policy changes that.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from techladder.errors import InfeasibleError, InputError
from techladder.version import __version__

if TYPE_CHECKING:
    from techladder import curve
    from techladder.analysis.appraisal import appraise
    from techladder.analysis.calibration import calibrate
    from techladder.analysis.coupling import couple
    from techladder.analysis.ensembles import ensemble
    from techladder.analysis.hindcasting import hindcast
    from techladder.analysis.packages import optimise
    from techladder.analysis.papers import reproduce
    from techladder.analysis.sensitivities import sensitivity
    from techladder.analysis.sweeps import sweep
    from techladder.analysis.thresholds import threshold
    from techladder.analysis.warming import climate
    from techladder.api import check, list_studies, new_study, open_result, run
    from techladder.explorer import explore
    from techladder.importers.ftt import import_ftt
    from techladder.importers.gevo import import_gevo
    from techladder.importers.iamc import import_iamc
    from techladder.importers.owid import import_owid
    from techladder.importers.pypsa_costs import import_pypsa_costs
    from techladder.preparing import load
    from techladder.result import Result
    from techladder.study.model import Study

__all__ = [
    "InfeasibleError",
    "InputError",
    "Result",
    "Study",
    "__version__",
    "appraise",
    "calibrate",
    "check",
    "climate",
    "couple",
    "curve",
    "ensemble",
    "explore",
    "hindcast",
    "import_ftt",
    "import_gevo",
    "import_iamc",
    "import_owid",
    "import_pypsa_costs",
    "list_studies",
    "load",
    "new_study",
    "open_result",
    "optimise",
    "reproduce",
    "run",
    "sensitivity",
    "sweep",
    "threshold",
]

# Imported on first use, so that a command pays only for the libraries that it needs.
_HOMES = {
    **dict.fromkeys(("check", "list_studies", "new_study", "open_result", "run"), "api"),
    "load": "preparing",
    "appraise": "analysis.appraisal",
    "calibrate": "analysis.calibration",
    "climate": "analysis.warming",
    "couple": "analysis.coupling",
    "reproduce": "analysis.papers",
    "ensemble": "analysis.ensembles",
    "explore": "explorer",
    "sensitivity": "analysis.sensitivities",
    "threshold": "analysis.thresholds",
    "optimise": "analysis.packages",
    "sweep": "analysis.sweeps",
    "hindcast": "analysis.hindcasting",
    **{f"import_{name}": f"importers.{name}" for name in ("ftt", "gevo", "iamc", "owid", "pypsa_costs")},
    "Result": "result",
    "Study": "study.model",
}


def __getattr__(name: str) -> Any:
    if name == "curve":
        return import_module("techladder.curve")
    if name not in _HOMES:
        raise AttributeError(f"module 'techladder' has no attribute {name!r}")
    return getattr(import_module(f"techladder.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
