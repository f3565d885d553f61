"""What a result says about how it was obtained: its assumptions and its warnings."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from wigglewell.answers.predictions import Prediction
from wigglewell.parameters import Assumed, options_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.well import Profile
from wigglewell.reading.options import Remarks
from wigglewell.storage.record import Record

T = TypeVar("T")
DIRECTION_MATTERS = 0.05  # of the mean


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


def on_the_device(stored: Record | None, device: Device, model: str) -> Remarks:
    """How the device differs from the one that a design was made for. If a default may be the cause, it warns."""
    if not (stored and stored.device):
        return Remarks()
    made, used, usual = stored.device.flat(), device.flat(), Device().flat()
    differing = [key for key in made | used if made.get(key) != used.get(key)]

    def listed(settings: dict[str, float]) -> str:
        return ", ".join(f"{key} = {settings[key]:g}" if key in settings else f"no {key}" for key in differing)

    other_model = f"It was made in the {stored.model} model. " if stored.model != model else ""
    if not differing:
        return Remarks(notes=[other_model.strip()] if other_model else [])
    text = (
        f"The design was made for {listed(made)}, but is evaluated with {listed(used)}. {other_model}"
        "To evaluate it as it was made, give --as-made."
    )
    is_by_default = any(used.get(key) == usual.get(key) for key in differing)
    return Remarks(warnings=[text]) if is_by_default else Remarks(notes=[text])


def on_the_substrate(device: Device) -> Remarks:
    ge = device.strain.substrate_ge
    if not isinstance(ge, Assumed) or device.strain.xx is not None:
        return Remarks()
    return Remarks(notes=[f"The well is strained by a substrate with {100 * ge:g} % of Ge (--substrate-ge)."])


def on_the_density(device: Device, tolerances: Tolerances) -> Remarks:
    if not (fields := device.fields_of_the_density):
        return Remarks()
    text = (
        f"A density of {device.density_cm2:.3g} per cm² gives a field from {fields[0]:.2g} to {fields[1]:.2g} mV/nm, "
        f"if there are no fixed charges and no back gate. The plan has {device.field_mv_nm:.2g} mV/nm"
    )
    replaced = "" if tolerances.field_mv_nm is None else ", and your own range of fields counts instead"
    return Remarks(notes=[f"{text}{replaced} (--density)."])


def on_the_tolerances(stored: Record | None, tolerances: Tolerances) -> Remarks:
    """A guarantee under the default tolerances can be far from the one that a design was made for."""
    if not (stored and stored.tolerances):
        return Remarks()
    made = stored.tolerances
    differing = [one.name for one in fields(Tolerances) if getattr(made, one.name) != getattr(tolerances, one.name)]
    if not (differing := [key for key in differing if key not in ("samples", "seed")]):
        return Remarks()
    text = f"The design was judged with other tolerances of {', '.join(differing)}. To take those, give --as-made."
    return Remarks(warnings=[text]) if tolerances == Tolerances() else Remarks(notes=[text])


def on_the_status(stored: Record | None) -> Remarks:
    if stored and stored.status == "infeasible":
        cause = stored.misses or "It misses one of its limits."
        return Remarks(warnings=[f"The optimiser ended this design as infeasible. {cause}"])
    return Remarks()


def on_the_growth(own: Growth, used: Growth) -> Remarks:
    """A response that is given replaces all lengths of the file's `own`, also one that the user did not mention."""
    remarks = Remarks()
    for key, declared in options_of(Growth).items():
        is_reshaped = key != "segregation_nm" and used.blur_nm > 0  # one shape of blur stands for the other
        if getattr(own, key) and isinstance(getattr(used, key), Assumed) and not is_reshaped:
            remarks.warnings.append(
                f"The growth response that you gave replaces the whole of the file's, so its {key} of "
                f"{getattr(own, key):g} is now 0. To keep it, also give {declared.flag} {getattr(own, key):g}."
            )
    if used.four_tau_nm:
        remarks.notes.append(
            f"This is a recipe, grown with interfaces of 4τ = {used.four_tau_nm:g} nm (--four-tau-nm)."
        )
    if used.interdiffusion_nm or used.segregation_nm:
        remarks.notes.append(
            f"This is a recipe, grown with {used.interdiffusion_nm:g} nm of interdiffusion and "
            f"{used.segregation_nm:g} nm of segregation (--interdiffusion-nm, --segregation-nm)."
        )
    return remarks


def on_the_direction(found: Prediction, recipe: Profile, growth: Growth, doubt: str | None) -> Remarks:
    """A warning, if the direction is in `doubt` and the other one changes the mean."""
    if not doubt:
        return Remarks()
    other = replace(found, profile=growth.grow(Profile(recipe.grid, recipe.ge[::-1]))).attempt("law")
    if other and abs(other.mean_ueV / found.law.mean_ueV - 1) <= DIRECTION_MATTERS:
        return Remarks()
    result = "there is no bound state"
    if other:
        result = (
            f"the {found.model} model's mean is {other.mean_ueV:.0f} µeV instead of {found.law.mean_ueV:.0f} µeV, "
            f"with ν = {other.nu_ueV:.0f} µeV"
        )
    return Remarks(warnings=[f"{doubt}. The other way up, {result}. Settle it with --direction depth or height."])


def on_the_shuttle(shuttling: Shuttling | None) -> Remarks:
    if not shuttling:
        return Remarks()
    text = (
        f"The shuttle moves {shuttling.length_um:g} µm at {shuttling.speed_m_s:g} m/s (--shuttle-um, --speed). Its "
        "numbers are only the error that the valleys cause, without their relaxation, charge noise or nuclear spins."
    )
    return Remarks(notes=[text])
