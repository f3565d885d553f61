"""The public names. `__init__.py` reads this list, and so do type checkers."""

from .answers.evaluation import Evaluation
from .answers.fit import Fit
from .answers.shear import Shear
from .api import compare, evaluate, export, fit, optimize, plot, recommend, save, shear
from .design.declarations import Limited, objective, subject_to
from .design.problem import Optimizer, Stage
from .errors import WigglewellError
from .ordering.recommendation import Recommendation
from .papers.comparison import Comparison
from .physics.device import Device
from .physics.growth import Growth
from .physics.models.base import Solution
from .physics.rice import Splitting, Statistics
from .physics.scenarios import Guarantee, Scenario, Tolerances
from .physics.shuttling import Shuttling
from .physics.strain import Strain
from .physics.surroundings import Surroundings
from .physics.well import Grid, Profile, Well
from .reading.options import Reading
from .storage.netcdf import load
from .version import __version__
from .workspace.reproduce import reproduce
