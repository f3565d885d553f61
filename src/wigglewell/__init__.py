"""Valley splitting of Si/SiGe quantum wells. The names in `__all__` are the public API; they load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wigglewell.compat.modules import keep_old_names
from wigglewell.version import __version__

if TYPE_CHECKING:
    from wigglewell.answers.evaluation import Evaluation
    from wigglewell.answers.fit import Fit
    from wigglewell.answers.shear import Shear
    from wigglewell.api import compare, evaluate, export, fit, optimize, plot, recommend, save, shear
    from wigglewell.design.declarations import Limited, objective, subject_to
    from wigglewell.design.problem import Optimizer, Stage
    from wigglewell.errors import WigglewellError
    from wigglewell.ordering.recommendation import Recommendation
    from wigglewell.papers.comparison import Comparison
    from wigglewell.physics.device import Device
    from wigglewell.physics.growth import Growth
    from wigglewell.physics.models.base import Solution
    from wigglewell.physics.rice import Splitting, Statistics
    from wigglewell.physics.scenarios import Guarantee, Scenario, Tolerances
    from wigglewell.physics.shuttling import Shuttling
    from wigglewell.physics.strain import Strain
    from wigglewell.physics.surroundings import Surroundings
    from wigglewell.physics.well import Grid, Profile, Well
    from wigglewell.reading.options import Reading
    from wigglewell.storage.netcdf import load
    from wigglewell.workspace.reproduce import reproduce

_HOMES = {
    "Comparison": "papers.comparison",
    "Device": "physics.device",
    "Evaluation": "answers.evaluation",
    "Fit": "answers.fit",
    "Grid": "physics.well",
    "Growth": "physics.growth",
    "Guarantee": "physics.scenarios",
    "Limited": "design.declarations",
    "Optimizer": "design.problem",
    "Profile": "physics.well",
    "Reading": "reading.options",
    "Recommendation": "ordering.recommendation",
    "Scenario": "physics.scenarios",
    "Shear": "answers.shear",
    "Shuttling": "physics.shuttling",
    "Solution": "physics.models.base",
    "Splitting": "physics.rice",
    "Stage": "design.problem",
    "Statistics": "physics.rice",
    "Strain": "physics.strain",
    "Surroundings": "physics.surroundings",
    "Tolerances": "physics.scenarios",
    "Well": "physics.well",
    "WigglewellError": "errors",
    "compare": "api",
    "evaluate": "api",
    "export": "api",
    "fit": "api",
    "load": "storage.netcdf",
    "objective": "design.declarations",
    "optimize": "api",
    "plot": "api",
    "recommend": "api",
    "reproduce": "workspace.reproduce",
    "save": "api",
    "shear": "api",
    "subject_to": "design.declarations",
}
__all__ = [
    "Comparison",
    "Device",
    "Evaluation",
    "Fit",
    "Grid",
    "Growth",
    "Guarantee",
    "Limited",
    "Optimizer",
    "Profile",
    "Reading",
    "Recommendation",
    "Scenario",
    "Shear",
    "Shuttling",
    "Solution",
    "Splitting",
    "Stage",
    "Statistics",
    "Strain",
    "Surroundings",
    "Tolerances",
    "Well",
    "WigglewellError",
    "__version__",
    "compare",
    "evaluate",
    "export",
    "fit",
    "load",
    "objective",
    "optimize",
    "plot",
    "recommend",
    "reproduce",
    "save",
    "shear",
    "subject_to",
]


keep_old_names()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wigglewell' has no attribute {name!r}")
    return getattr(import_module(f"wigglewell.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
