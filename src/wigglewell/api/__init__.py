"""What users call. xarray and matplotlib load only in the calls that need them."""

from wigglewell.api.orders import compare, recommend
from wigglewell.api.outputs import export, plot, save
from wigglewell.api.questions import evaluate, fit, optimize, shear

__all__ = ["compare", "evaluate", "export", "fit", "optimize", "plot", "recommend", "save", "shear"]
