"""In plain sentences: what a wafer needs, what it should give, and what to measure on it."""

import math
from collections.abc import Iterator

from wigglewell.fitting.acceptance import MOST_DOTS, just_missing, rule_between
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.rice import Splitting, zeeman_ueV
from wigglewell.physics.rough.scattering import MEASURED
from wigglewell.physics.stack import Stack
from wigglewell.predict.allowances import Allowances
from wigglewell.predict.evaluation import Evaluation
from wigglewell.report.table import in_digits

FOUR_TAU_PER_BLUR = 2.2  # of the logistic curve with the same standard deviation
NEEDS_SHEAR = 0.75  # if less of ν is left without it
STRONGEST_MAGNET_T = 5.0
KEPT_MOBILITY = 0.5  # of what the alloy and the roughness allow. Charges may cost the rest
CLEAN_CM2_VS = 2e5  # above which charges limit even a good wafer
TO_FILL_IN = (
    "growth temperature",
    "precursors",
    "miscut and its direction",
    "dislocation density",
    "highest later anneal",
)


def _span(values: tuple[float, ...], factor: float = 1.0) -> str:
    low, high = (f"{factor * end(values):.3g}" for end in (min, max))
    return low if low == high else f"{low} to {high}"


def covered_errors(tolerances: Tolerances) -> str:
    covered = [
        f"all {what} at {_span(factors, 100)} % of the plan"
        for what, factors in (("Ge", tolerances.ge_scale), ("thicknesses", tolerances.growth_rate))
        if factors
    ]
    covered += [f"a blur that is off by {100 * tolerances.blur_tolerance:g} %"] * bool(tolerances.blur_tolerance)
    covered += [f"{100 * tolerances.residual_ge:g} % of Ge left in the Si"] * bool(tolerances.residual_ge)
    sizes = [f"{tolerances.layer_error_nm:g} nm"] * bool(tolerances.layer_error_nm)
    sizes += [f"{100 * tolerances.layer_error:g} % of its thickness"] * bool(tolerances.layer_error)
    of_each = "It assumes that no layer has an error of its own."
    if sizes:
        of_each = (
            f"Each layer may also miss its thickness at random, with a standard deviation of {' and '.join(sizes)}."
        )
    return f"The guarantee covers {'; '.join(covered) or 'no error that all layers share'}. {of_each}"


def of_the_reactor(found: Evaluation) -> str:
    growth = found.growth
    lengths = {
        "a Gaussian blur with a standard deviation of {:g} nm": growth.interdiffusion_nm,
        "logistic interfaces with a width 4τ of {:g} nm": growth.four_tau_nm,
        "a tail of Ge with a decay length of {:g} nm": growth.segregation_nm,
    }
    return " and ".join(words.format(length) for words, length in lengths.items() if length) or "no blur at all"


def _four_tau_nm(growth: Growth) -> float:
    return math.hypot(FOUR_TAU_PER_BLUR * growth.interdiffusion_nm, growth.four_tau_nm)


def _widest(wafer: Evaluation, allowances: Allowances) -> str:
    """As it is measured, so with the blur's tolerance. It is rounded down, so that it stays true."""
    width = _four_tau_nm(wafer.growth) * allowances.widest_blur * (1 + wafer.tolerances.blur_tolerance)
    return f"{math.floor(100 * width + 1e-6) / 100:g} nm"


def for_the_vendor(wafer: Evaluation, allowances: Allowances | None) -> Iterator[str]:
    isotopes, stepped = wafer.request.isotopes, wafer.seen_in(AVERAGED).guaranteed_at_step_ueV
    yield (
        "The substrate is Si (001), with a miscut as small as you can supply. The numbers are for none. A dot on a "
        f"monolayer step is guaranteed {stepped:.0f} µeV, with averaged planes and no error in any layer."
    )
    yield (
        f"In the well and within 5 nm of it, the Si holds at most {1e6 * isotopes.si29_share:g} ppm of ²⁹Si, and the "
        f"Ge at most {100 * isotopes.ge73_share:.3g} % of ⁷³Ge. That gives a T2* of {wafer.t2_star_us:.2g} µs."
    )
    yield f"The plan has {of_the_reactor(wafer)}."
    if allowances and _four_tau_nm(wafer.growth):
        yield f"The widest interface that will do has a measured 4τ of {_widest(wafer, allowances)}."
    yield f"Please fill in what we do not know: {'; '.join(f'{what} ________' for what in TO_FILL_IN)}."


def needs(wafer: Evaluation, allowances: Allowances | None) -> Iterator[str]:
    device, tolerances, averaged = wafer.device, wafer.tolerances, wafer.predictions[AVERAGED]
    shear = f"a shear of {_span(tolerances.shears_in(device) or (device.strain.xy,), 100)} % along [110]"
    nu, unsheared = averaged.part("law").nu_ueV, averaged.attempt("without_shear")
    if not device.strain.xy and not tolerances.shear:
        yield "It is judged with no shear."
    elif unsheared and unsheared.nu_ueV < NEEDS_SHEAR * nu:
        structure = wafer.request.structure
        source = f"It comes from {structure}" if structure else "`wigglewell shear` finds a film that gives it"
        yield (
            f"It needs {shear}, which growth does not give. {source}, with the stressor's lines along [1-10]. Without "
            f"it, ν falls from {nu:.0f} to {unsheared.nu_ueV:.0f} µeV in the {AVERAGED} model."
        )
        if allowances:
            yield f"The least shear that will do as an aim is {100 * allowances.least_shear:.3g} %."
    else:
        yield f"It is judged with {shear}, but most of its ν needs none."
    fields = _span(tolerances.fields_in(device) or (device.field_mv_nm,))
    energies = _span(tolerances.orbital_energy_mev or device.orbital_energies)
    yield (
        f"The vertical field must be {fields} mV/nm, and the dots' orbital energy {energies} meV. "
        f"The well holds its electron up to {wafer.highest_field_mv_nm:.3g} mV/nm."
    )


def promises(wafer: Evaluation) -> Iterator[str]:
    averaged, roughness_nm = wafer.seen_in(AVERAGED), wafer.request.roughness.roughness_nm
    yield f"As planned, the mean splitting is {wafer.mean_ueV:.0f} µeV, and it scatters by {wafer.std_ueV:.0f} µeV."
    yield f"In the {AVERAGED} model, the spin-orbit coupling β is {averaged.dresselhaus_ueV_nm:.0f} µeV nm."
    if (spread := averaged.level_spread_meV) is not None:
        yield f"A roughness of {roughness_nm:g} nm spreads the dots' levels by {spread:.1f} meV."
    if ge := round(100 * averaged.plain_mean_ge_fraction, 2):
        yield f"The layers between the barriers hold {ge:.3g} % of Ge on average."
    yield "No wafer has tested these predictions."


def _bad_law(wafer: Evaluation) -> Splitting:
    """Return one that just misses the need. It has the largest σ of the tolerances, since a wide law hides best."""
    averaged = wafer.solved
    widest = max((law.sigma_ueV for law in averaged.worst_case.laws.values()), default=averaged.law.sigma_ueV)
    sigma = wafer.sigma_ueV * widest / averaged.law.sigma_ueV
    return just_missing(wafer.statistics.needed_ueV, wafer.tolerances.quantile, sigma)


def _of_the_dots(wafer: Evaluation) -> str:
    command, bad = f"`wigglewell fit dots.csv --threshold {wafer.statistics.needed_ueV:.4g}`", _bad_law(wafer)
    if not (rule := rule_between(Splitting(wafer.nu_ueV, wafer.sigma_ueV), bad)):
        return f"Dots: not even {MOST_DOTS} tell this wafer from one that misses the need. Give yours to {command}."
    few = f"at most {rule.most_below}" if rule.most_below else "none"
    tesla = rule.value_ueV / zeeman_ueV(1.0)
    beyond = ", which is beyond most magnets, so use pulsed-gate spectroscopy" * (tesla > STRONGEST_MAGNET_T)
    return (
        f"Dots: of {rule.dots} that lie far apart, {few} may lie below {rule.value_ueV:g} µeV. "
        f"A wafer that misses the need, with a σ up to {bad.sigma_ueV:.0f} µeV, passes in at most "
        f"{100 * rule.bad_passes:.2g} % of the trials. The planned wafer fails in at most "
        f"{max(100 * rule.planned_fails, 0.01):.2g} %. To see that value takes a field of {tesla:.2g} T{beyond}. "
        f"Give the values, or bounds such as >{rule.value_ueV:g}, to {command}."
    )


def measurements(wafer: Evaluation, stack: Stack, allowances: Allowances) -> Iterator[str]:
    widest = f", with interfaces of a 4τ up to {_widest(wafer, allowances)}" if _four_tau_nm(wafer.growth) else ""
    yield (
        f"Profile, by electron microscopy, atom probe or X-ray reflectivity: the barriers lie about "
        f"{stack.thicknesses.sum():.2f} nm apart{widest}. It passes if `wigglewell evaluate profile.csv` with your "
        "setup says that it meets the need."
    )
    roughness_nm = wafer.request.roughness.roughness_nm or MEASURED.roughness_nm
    yield (
        f"Roughness, by atomic force on a growth that was stopped at the well: at most {roughness_nm:g} nm rms. "
        "Give it to `wigglewell evaluate` as --roughness-nm."
    )
    allowed = 1 / (1 / wafer.mobility_limit_cm2_Vs + 1 / wafer.roughness_mobility_cm2_Vs)
    least = KEPT_MOBILITY * min(allowed, CLEAN_CM2_VS)
    yield (
        f"Hall mobility: at least {in_digits(least, '.2g')} cm²/Vs. That is our own choice, for a wafer whose alloy "
        f"and roughness allow {in_digits(allowed, '.2g')} cm²/Vs by untested limits. "
        "Give it to `wigglewell fit` as --mobility."
    )
    yield _of_the_dots(wafer)
