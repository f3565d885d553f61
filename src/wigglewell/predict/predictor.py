"""What every predictor is, whether it solves a profile in a millisecond or samples it for minutes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from wigglewell.errors import LostWorkError, NoBoundStateError, OutsideModelError, WigglewellError
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.models.columns import own_observables
from wigglewell.physics.rice import Statistics
from wigglewell.physics.well import Profile
from wigglewell.predict.quantities import QUANTITIES
from wigglewell.predict.quantity import Quantity
from wigglewell.request.request import Request


def _reader(name: str) -> Callable[[Any], float]:
    return lambda solution: getattr(solution, name)


def own_quantities(model: str) -> list[Quantity]:
    """The observables that this model has besides ν and σ."""
    return [
        Quantity(
            key=name,
            meaning=found.__doc__ or found.label,
            compute=_reader(name),
            unit=found.units.replace("ueV", "µeV"),
            label=found.label,
            form=found.form,
            is_shared=False,
            is_slow=found.is_slow,
        )
        for name, found in own_observables(model).items()
    ]


def quantities_of(model: str) -> list[Quantity]:
    """Those for which a result has a key in this model. Its predictor need not give them all."""
    return [*(one for one in QUANTITIES.values() if one.only_in in (None, model)), *own_quantities(model)]


def _plain(value: Any) -> Any:
    """With Python's own numbers in place of NumPy's."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return value if isinstance(value, str | bool | int | None) else float(value)


@dataclass(eq=False)
class Predictor:
    """What one model says of a profile, for a request. Nothing is solved before it is asked for.

    A subclass has an attribute for each *part* that it can supply, such as `law` or `guarantee`, and so gives every
    quantity that needs only those. Reading a part raises `WigglewellError` if the model refuses this case.
    """

    model: str
    profile: Profile
    request: Request
    bands: BandSource

    @property
    def device(self) -> Device:
        return self.request.device

    @property
    def tolerances(self) -> Tolerances:
        return self.request.tolerances

    @property
    def statistics(self) -> Statistics:
        return self.request.statistics

    def under(self, request: Request) -> "Predictor":
        """Return the same crystal's predictor for another request."""
        return replace(self, request=request)

    def gives(self, quantity: Quantity) -> bool:
        return all(part in vars(self) or hasattr(type(self), part) for part in quantity.needs)

    @property
    def quantities(self) -> list[Quantity]:
        """All that it can give."""
        return [one for one in quantities_of(self.model) if self.gives(one)]

    @cached_property
    def refusals(self) -> dict[str, str]:
        """Why the model has refused each of the parts that were attempted in vain."""
        return {}

    def part(self, name: str) -> Any:
        """A part by its name. A refusal is an error."""
        if not (name in vars(self) or hasattr(type(self), name)):
            raise WigglewellError(f"the {self.model} model has no {name}")
        return getattr(self, name)

    def attempt(self, part: str) -> Any:
        """A part, or None if the model lacks or refuses it."""
        if part not in self.refusals and (part in vars(self) or hasattr(type(self), part)):
            try:
                return self.part(part)
            except LostWorkError:
                raise
            except WigglewellError as error:
                self.refusals[part] = str(error)
        return None

    def value(self, quantity: Quantity, **instead: Any) -> Any:
        """The quantity, or None if the model refuses a part of it. The keywords stand in for the predictor's parts."""
        if not self.gives(quantity):
            raise WigglewellError(f"the {self.model} model does not give {quantity.key}")
        parts = [instead[part] if part in instead else self.attempt(part) for part in quantity.needs]
        try:
            return None if any(part is None for part in parts) else _plain(quantity.compute(*parts))
        except (NoBoundStateError, OutsideModelError) as error:  # of a part that solves only what is read of it
            self.refusals[quantity.key] = str(error)
            return None

    def sampling_error(self, quantity: Quantity, **instead: Any) -> Any:
        """One standard error of the quantity, in the shape of its value. It is None where nothing is sampled."""
        return None

    @property
    def sampling(self) -> dict[str, Any]:
        """How it samples, under the keys that a result has for that. It is empty for a model that is solved."""
        return {}

    @property
    def note(self) -> str:
        """A sentence that a reader of its numbers should know, if there is one."""
        return ""

    def doubts(self) -> list[str]:
        """Reasons to doubt the parts that have been read, and why any of them is missing."""
        if not self.refusals:
            return []
        return [f"One model has no answer: {self.refusals.get('law') or min(self.refusals.items())[1]}."]
