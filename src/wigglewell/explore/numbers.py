"""An evaluation's numbers, each with what it means."""

from dataclasses import replace

import wigglewell as ww
from wigglewell.explore.markup import Number, html
from wigglewell.report.table import with_error


def of_model(model: str) -> str:
    return f"{model} model"


def _in_device(device: ww.Device) -> str:
    shear = f"{100 * device.strain.xy:.4g} % of" if device.strain.xy else "no"
    return f"at {device.field_mv_nm:.4g} mV/nm and {shear} shear, in a dot of {device.orbital_energy_mev:g} meV"


def _blurred(found: ww.Evaluation) -> str:
    if found.is_grown:
        return ", as it was measured or grown"
    growth = found.growth
    lengths = {
        "{:g} nm": growth.interdiffusion_nm,
        "a 4τ of {:g} nm": growth.four_tau_nm,
        "a tail of {:g} nm": growth.segregation_nm,
    }
    blurs = [words.format(length) for words, length in lengths.items() if length]
    return f" and blurred by {' and '.join(blurs)}" if blurs else " and not blurred"


def subject(name: str, found: ww.Evaluation) -> str:
    return f"{name}, {_in_device(found.device)}{_blurred(found)}"


def card(found: ww.Evaluation, key: str) -> Number:
    """A declared quantity in the chosen model. An energy in µeV is in whole units."""
    quantity, value = found.entries[key].quantity, getattr(found, key)
    form = ".0f" if quantity.unit.startswith("µeV") else quantity.form
    error = getattr(found, quantity.uncertainty) if quantity.uncertainty else 0.0
    shown = with_error(value, error if float(format(error, form)) else None, form)
    title = (quantity.title or quantity.label or key).format(magnetic_field_t=found.statistics.magnetic_field_t)
    return Number(
        title[0].upper() + title[1:],
        shown,
        quantity.unit,
        of_model(found.entries[key].predictor.model),
        quantity.meaning,
    )


def verdict(found: ww.Evaluation, text: str) -> str:
    outcome = {True: "meets", False: "does not meet", None: "cannot be judged against"}[found.meets_threshold]
    return html("judged", f"This wafer {outcome} your need.", bool(found.meets_threshold), [text])


def _given(found: ww.Evaluation, *keys: str) -> list[Number]:
    return [card(found, key) for key in keys if getattr(found, key) is not None]


def asked_for(found: ww.Evaluation) -> list[Number]:
    """Those that exist only once a roughness or a shuttle is given."""
    return _given(found, "level_spread_meV", "shuttle_excitation")


def of_the_qubit(found: ww.Evaluation) -> list[Number]:
    spin = ("dresselhaus_ueV_nm", "spin_valley_neV", "frequency_spread_MHz", "g_mean", "g_shear", "g_valley")
    prices = (
        "highest_field_mv_nm",
        "holding_time_s",
        "t2_star_us",
        "mobility_limit_cm2_Vs",
        "roughness_mobility_cm2_Vs",
    )
    return _given(found, *spin, "shuttle_good_share", "shuttle_spin_flips", *prices)


def guaranteed(found: ww.Evaluation, warnings: list[str], remark: str = "") -> Number:
    share = 100 * (1 - found.tolerances.quantile)
    runs = (
        f", in {100 * found.tolerances.run_share:g} % of the runs"
        if found.guaranteed_as_planned_ueV is not None
        else ""
    )
    meaning = f"{share:g} % of all dots exceed this, even with small errors of field and growth{runs}. {remark}"
    return replace(card(found, "guaranteed_ueV"), meaning=meaning.strip(), warnings=warnings)


def of_the_law(found: ww.Evaluation) -> list[Number]:
    return [card(found, key) for key in ("mean_ueV", "nu_ueV", "sigma_ueV")]
