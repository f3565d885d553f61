"""What modules of earlier releases defined, and today's code has no use for. `modules.RETIRED` says where each was."""

from argparse import Namespace
from typing import Any

from wigglewell.physics.models import MODELS
from wigglewell.quantities.predictor import quantities_of
from wigglewell.reading.layout.doubts import check_the_rows
from wigglewell.reading.layout.omissions import account_for

MOMENTS = ("nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "zeta", "q")
PER_MODEL = ("nu_ueV", "sigma_ueV", "mean_ueV", "guaranteed_ueV", "limiting_scenario", "shuttle_spots")
PER_MODEL_AT_STEP = ("nu_at_step_ueV", "guaranteed_at_step_ueV")
LARGEST_LOSS = "36 %"
MODEL_HELP = "local (the paper's), exact, atomistic or real_atoms [local]"


def model_labels() -> dict[str, dict[str, str]]:
    """The attributes of each column that belongs to one model."""
    return {one.key_in(model): one.attributes for model in MODELS for one in quantities_of(model)}


def shear_known(arguments: Namespace) -> bool:
    return arguments.shear is not None or arguments.strain is not None or bool(getattr(arguments, "as_made", None))


def with_its_guarantee(design: Any, real: Any) -> Any:
    """A stored evaluation now has its guarantee anyway."""
    value, error, scenario = real.limit
    return design.assign(guaranteed_ueV=value, guaranteed_sampling_error_ueV=error, limiting_scenario=scenario)


def check_the_rest(layout: Any, fields: Any, how: Any, remarks: Any) -> None:
    check_the_rows(layout, fields, remarks)
    account_for(layout, how, remarks)
