"""In plain sentences: what a wafer needs, what it should give, and what to measure on it."""

import math

from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.stack import Stack
from wigglewell.predict.evaluation import Evaluation
from wigglewell.report.table import in_digits

FOUR_TAU_PER_BLUR = 2.35  # of the logistic curve that lies nearest to an error function
NEEDS_SHEAR = 0.75  # if less of ν is left without it
DOTS = 10


def _span(values: tuple[float, ...], factor: float = 1.0) -> str:
    low, high = (f"{factor * end(values):.3g}" for end in (min, max))
    return low if low == high else f"{low} to {high}"


def covered_errors(tolerances: Tolerances) -> str:
    covered = [
        f"all {what} at {_span(factors, 100)} % of the plan"
        for what, factors in (("Ge", tolerances.ge_scale), ("thicknesses", tolerances.growth_rate))
        if factors
    ]
    sizes = [f"{tolerances.layer_error_nm:g} nm"] * bool(tolerances.layer_error_nm)
    sizes += [f"{100 * tolerances.layer_error:g} % of its thickness"] * bool(tolerances.layer_error)
    of_each = "It assumes that no layer has an error of its own."
    if sizes:
        of_each = (
            f"Each layer may also miss its thickness at random, with a standard deviation of {' and '.join(sizes)}."
        )
    return f"The guarantee covers {', and '.join(covered) or 'no error that all layers share'}. {of_each}"


def of_the_reactor(found: Evaluation) -> str:
    growth = found.growth
    lengths = {
        "a Gaussian blur with a standard deviation of {:g} nm": growth.interdiffusion_nm,
        "logistic interfaces with a width 4τ of {:g} nm": growth.four_tau_nm,
        "a tail of Ge with a decay length of {:g} nm": growth.segregation_nm,
    }
    return " and ".join(words.format(length) for words, length in lengths.items() if length) or "no blur at all"


def needs(found: Evaluation) -> list[str]:
    device, tolerances, averaged = found.device, found.tolerances, found.predictions[AVERAGED]
    shear = f"a shear of {_span(tolerances.shears_in(device) or (device.strain.xy,), 100)} % along [110]"
    nu, unsheared = averaged.part("law").nu_ueV, averaged.attempt("without_shear")
    if not device.strain.xy and not tolerances.shear:
        of_the_shear = "It is judged with no shear."
    elif unsheared and unsheared.nu_ueV < NEEDS_SHEAR * nu:
        source = (
            f"It comes from {found.request.structure}"
            if found.request.structure
            else "`wigglewell shear` finds a film that gives it"
        )
        of_the_shear = (
            f"It needs {shear}, which growth does not give. {source}. Without it, ν falls from {nu:.0f} to "
            f"{unsheared.nu_ueV:.0f} µeV in the {AVERAGED} model."
        )
    else:
        of_the_shear = f"It is judged with {shear}, but most of its ν needs none."
    fields = _span(tolerances.fields_in(device) or (device.field_mv_nm,))
    energies = _span(tolerances.orbital_energy_mev or device.orbital_energies)
    return [of_the_shear, f"The vertical field must be {fields} mV/nm, and the dots' orbital energy {energies} meV."]


def promises(found: Evaluation) -> list[str]:
    averaged = found.seen_in(AVERAGED)
    costs = f"In the {AVERAGED} model, the spin-orbit coupling β is {averaged.dresselhaus_ueV_nm:.0f} µeV nm."
    if (spread := averaged.level_spread_meV) is not None:
        costs += (
            f" A roughness of {found.request.roughness.roughness_nm:g} nm spreads the dots' levels by {spread:.1f} meV."
        )
    return [
        found.verdict,
        f"As planned, the mean splitting is {found.mean_ueV:.0f} µeV, and the dots scatter by {found.std_ueV:.0f} µeV.",
        costs,
        f"The layers between the barriers hold {100 * averaged.plain_mean_ge_fraction:.3g} % of Ge on average.",
    ]


def measurements(found: Evaluation, stack: Stack) -> list[str]:
    growth = found.growth
    four_tau = math.hypot(FOUR_TAU_PER_BLUR * growth.interdiffusion_nm, growth.four_tau_nm)
    like = f", which a logistic fit shows as a width 4τ of about {four_tau:.2g} nm" if growth.interdiffusion_nm else ""
    return [
        f"Measure the Ge profile by electron microscopy, atom probe or X-ray reflectivity. The barriers should lie "
        f"{stack.thicknesses.sum():.2f} nm apart. The plan has {of_the_reactor(found)}{like}. Accept the wafer if "
        "`wigglewell evaluate` finds that this profile meets your need in your device.",
        "Measure the roughness by atomic force on a growth that was stopped at the well, "
        "and give it as --roughness-nm.",
        f"A Hall bar's mobility should not exceed {in_digits(found.mobility_limit_cm2_Vs, '.2g')} cm²/Vs, "
        "by an untested limit of ours. "
        "A higher one suggests that the electron sees less Ge than planned.",
        f"In the finished device, measure the splitting of at least {DOTS} dots. Hardly any should lie below "
        f"{found.guaranteed_ueV:.0f} µeV, and `wigglewell fit` says what share of all dots will work.",
    ]
