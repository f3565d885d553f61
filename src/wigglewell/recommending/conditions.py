"""What an order is for, in a few words for each condition."""

from wigglewell.parameters import options_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.recommending.order import thinnest_ml
from wigglewell.recommending.question import barriers_of
from wigglewell.request.request import Request
from wigglewell.request.requirements import (
    requirements_of,
)

ALWAYS_NAMED = ("field_mv_nm", "orbital_energy_mev", "shear")


def limits_of(request: Request) -> list[str]:
    limits = request.limits
    found = [one.asked for one in requirements_of(request) if one.path.startswith("limits.")]
    if thinnest_ml(request) > 1:
        found.append(f"layers of {thinnest_ml(request)} monolayers or more")
    return found + ([f"{100 * limits.highest_ge:g} % of Ge or less"] if limits.highest_ge else [])


def conditions_of(request: Request) -> list[str]:
    """Any further option of the device is named where it is not at its default."""
    device, tolerances = request.device, request.tolerances
    unusual = [
        (one, value)
        for options, values in ((Device.flat_options(), device.flat()), (options_of(Growth), vars(request.growth)))
        for key, one in options.items()
        if key not in ALWAYS_NAMED and (value := values.get(key, one.default)) != one.default
    ]
    errors = [
        f"{tolerances.layer_error_nm:g} nm",
        *([f"{100 * tolerances.layer_error:g} %"] if tolerances.layer_error else []),
    ]
    found = [
        f"{request.statistics.needed_ueV:.4g} µeV",
        f"{device.field_mv_nm:.4g} mV/nm",
        f"{100 * device.strain.xy:.4g} % of shear" + (f" from {request.structure}" if request.structure else ""),
        f"a dot of {device.orbital_energy_mev:g} meV",
        *(f"{one.label[0].lower()}{one.label[1:]} {value:g} {one.unit}".strip() for one, value in unusual),
        f"barriers with {' or '.join(f'{100 * ge:g}' for ge in barriers_of(request))} % of Ge",
        f"layer errors of {' and '.join(errors)}",
        f"a roughness of {request.roughness.roughness_nm:g} nm",
        *limits_of(request),
    ]
    if shuttling := request.shuttling:
        need = (
            f" that excites with a chance of {shuttling.max_excitation:g} or less" if shuttling.max_excitation else ""
        )
        found.append(f"a shuttle of {shuttling.length_um:g} µm at {shuttling.speed_m_s:g} m/s{need}")
    return found
