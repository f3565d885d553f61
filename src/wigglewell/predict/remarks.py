"""What a result says about how it was obtained: its assumptions and its warnings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.well import Profile
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.wafer import Doubt, Remarks
from wigglewell.request.record import Record
from wigglewell.request.request import Request

T = TypeVar("T")
DIRECTION_MATTERS = 0.05  # of the mean
PURE = 0.005  # the Ge fraction below which a well counts as pure Si
MORE_DISORDER = "Chips with a well of pure Si have shown 1.2 to 4.1 times the σ that we predict."


class _Completed:
    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, result: Any, sentences: list[str]) -> None:
        vars(result)[self._name] = sentences

    def __get__(self, result: Any, owner: type | None = None) -> Any:
        if result is None:
            return self
        return list(dict.fromkeys(getattr(result, f"_complete_{self._name}")(vars(result)[self._name])))


def completing(*names: str) -> Callable[[type[T]], type[T]]:
    """Whenever one of these lists of sentences is read, the result's method `_complete_<name>` completes it.

    Some warnings arise only once a model is solved, and a result solves nothing before it is asked.
    """

    def with_completed_fields(result: type[T]) -> type[T]:
        for name in names:
            setattr(result, name, _Completed(name))
        return result

    return with_completed_fields


def on_the_record(stored: Record | None, request: Request) -> Remarks:
    """Say where the request departs from the device that a design was made for, and if that design has failed."""
    remarks = Remarks()
    if stored and stored.device:
        made, used = stored.device.flat(), request.device.flat()
        if differing := [key for key in made | used if made.get(key) != used.get(key)]:
            then, now = (
                ", ".join(f"{key} = {settings[key]:g}" if key in settings else f"no {key}" for key in differing)
                for settings in (made, used)
            )
            remarks.notes.append(f"The design was made for {then}, but is evaluated with {now}.")
    if stored and stored.status == "infeasible":
        cause = stored.misses or "It misses one of its limits."
        remarks.warnings.append(f"The optimiser ended this design as infeasible. {cause}")
    return remarks


def on_pure_silicon(profile: Profile) -> Remarks:
    middle = profile.ge[abs(profile.grid.z) < profile.grid.half_width / 2]
    is_pure = middle.size and np.median(middle) < PURE and middle.max() < 10 * PURE
    return Remarks(notes=[MORE_DISORDER] if is_pure else [])


def on_the_direction(prediction: Prediction, doubt: Doubt | None) -> Remarks:
    """An open doubt is a refusal, unless the other direction gives nearly the same mean."""
    if not (doubt and (recipe := prediction.recipe)):
        return Remarks()
    mean_ueV = prediction.law.mean_ueV
    other = replace(prediction, profile=prediction.growth.grow(Profile(recipe.grid, recipe.ge[::-1]))).attempt("law")
    if other and abs(other.mean_ueV / mean_ueV - 1) <= DIRECTION_MATTERS:
        return Remarks()
    effect = f"the mean from {mean_ueV:.0f} to {other.mean_ueV:.0f} µeV" if other else "whether a state is bound"
    message = (
        f"{doubt.reason}. The direction changes {effect}. Give --direction depth if the positions or layers run "
        "from the surface down, or --direction height if they run from the substrate up"
    )
    if doubt.is_open:
        raise WigglewellError(message)
    return Remarks(warnings=[f"{message}."])
