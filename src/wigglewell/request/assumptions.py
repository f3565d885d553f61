"""What a request assumes, in sentences. Each names the option that replaces it."""

from collections.abc import Iterator

from wigglewell.parameters import options_of
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stressor.shear import shear_of
from wigglewell.request.request import (
    BLUR,
    DEFAULT,
    DENSITY,
    DOT,
    FIELD,
    FIELD_RANGE,
    FILE,
    LAYER_ERROR,
    OPTIONS,
    SHEAR,
    SUBSTRATE,
    Request,
)

GUESSES = {
    SHEAR: "{:.3g} % of shear",
    FIELD: "a field of {:g} mV/nm",
    DOT: "a dot of {:g} meV",
    SUBSTRATE: "a substrate with {:.3g} % of Ge",
    BLUR: "a blur of {:g} nm",
    LAYER_ERROR: "layer errors of {:g} nm",
}


def _guesses(request: Request) -> Iterator[str]:
    for path, words in GUESSES.items():
        follows_another = request.values.get({FIELD: DENSITY, SUBSTRATE: "device.strain.xx"}.get(path, ""))
        applies = path not in (BLUR, LAYER_ERROR) or request.sources.get(path) == DEFAULT
        if applies and not (request.is_given(path) or follows_another):
            value = request.values.get(path, OPTIONS[path].default) * (100 if "%" in words else 1)
            yield f"{'no shear' if path == SHEAR and not value else words.format(value)} ({OPTIONS[path].flag})"


def assumptions_of(request: Request) -> Iterator[str]:
    if guesses := list(_guesses(request)):
        yield f"These were not given: {', '.join(guesses)}."
    if FILE in request.sources.values():
        yield "The conditions that the file records count, unless you give others."
    if fields := request.device.fields_of_the_density:
        replaced = ", and your own range of fields counts instead" if request.values.get(FIELD_RANGE) else ""
        yield (
            f"A density of {request.device.density_cm2:.3g} per cm² gives a field from {fields[0]:.2g} to "
            f"{fields[1]:.2g} mV/nm, if there are no fixed charges and no back gate. "
            f"The plan has {request.device.field_mv_nm:.2g} mV/nm{replaced} (--density)."
        )
    if request.structure:
        low, high = 100 * min(request.tolerances.shear), 100 * max(request.tolerances.shear)
        yield f"The shear is that of {request.structure}, and runs from {low:.3g} to {high:.3g} %. This is untested."
    if shuttling := request.shuttling:
        yield (
            f"The shuttle moves {shuttling.length_um:g} µm at {shuttling.speed_m_s:g} m/s (--shuttle-um, --speed). "
            "Its error is only that which the valleys cause, without their relaxation, charge noise or nuclear spins."
        )
    guessed = [one for key, one in options_of(Roughness).items() if not request.is_given(f"roughness.{key}")]
    if request.roughness.roughness_nm and guessed:
        lengths = ", ".join(f"{one.label.lower()} {getattr(request.roughness, one.key):g} nm" for one in guessed)
        yield f"For the level spread, this is only a guess: {lengths} ({', '.join(str(one.flag) for one in guessed)})."


def warnings_of(request: Request) -> list[str]:
    return shear_of(request.structure).warnings if request.structure else []
