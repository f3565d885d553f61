"""The public names. `__init__.py` reads this list, and so do type checkers."""

from .api import (
    compare as compare,
    evaluate as evaluate,
    export as export,
    fit as fit,
    optimize as optimize,
    plot as plot,
    recommend as recommend,
    save as save,
    shear as shear,
)
from .design.declarations import Limited as Limited, objective as objective, subject_to as subject_to
from .design.problem import Optimizer as Optimizer, Stage as Stage
from .errors import WigglewellError as WigglewellError
from .fitting.bounds import Bounds as Bounds
from .fitting.fit import Fit as Fit
from .guarantee.scenarios import Guarantee as Guarantee, Scenario as Scenario, Tolerances as Tolerances
from .physics.device import Device as Device
from .physics.growth import Growth as Growth
from .physics.models.base import Solution as Solution
from .physics.nuclei import Isotopes as Isotopes
from .physics.rice import Splitting as Splitting, Statistics as Statistics
from .physics.shuttling import Shuttling as Shuttling
from .physics.strain import Strain as Strain
from .physics.stressor.shear import Shear as Shear
from .physics.surroundings import Surroundings as Surroundings
from .physics.well import Grid as Grid, Profile as Profile, Well as Well
from .predict.evaluation import Evaluation as Evaluation
from .reading.options import Reading as Reading
from .recommending.recommendation import Recommendation as Recommendation
from .report.comparison import Comparison as Comparison
from .request.limits import Limits as Limits
from .storage.netcdf import load as load
from .version import __version__ as __version__
from .workflow.workspace.reproduce import reproduce as reproduce

__all__: list[str]
