"""An evaluation's numbers, each with what it means."""

from dataclasses import replace

import wigglewell as ww
from wigglewell.explore.markup import Number

LARGE = 1e4


def of_model(model: str) -> str:
    return f"{model} model"


def in_device(device: ww.Device) -> str:
    return (
        f"at {device.field_mv_nm:g} mV/nm and {100 * device.strain.xy:g} % of shear, "
        f"in a dot of {device.orbital_energy_mev:g} meV"
    )


def card(found: ww.Evaluation, key: str) -> Number:
    """A declared quantity in the chosen model, in whole units. A large one keeps three digits at most."""
    quantity, value = found.entries[key].quantity, getattr(found, key)
    shown = f"{value:.0f}" if value < LARGE else f"{float(f'{value:.3g}'):,.0f}".replace(",", " ")
    if quantity.uncertainty and round(error := getattr(found, quantity.uncertainty)):
        shown += f" ± {error:.0f}"
    title = quantity.title or quantity.label or key
    return Number(title[0].upper() + title[1:], shown, quantity.unit, of_model(found.model), quantity.meaning)


def guaranteed(found: ww.Evaluation, warnings: list[str], remark: str = "") -> Number:
    share = 100 * (1 - found.tolerances.quantile)
    meaning = f"{share:g} % of all dots exceed this, even with small errors of field and growth. {remark}"
    return replace(card(found, "guaranteed_ueV"), meaning=meaning.strip(), warnings=warnings)


def of_the_law(found: ww.Evaluation) -> list[Number]:
    return [card(found, key) for key in ("mean_ueV", "nu_ueV", "sigma_ueV")]


def costs(found: ww.Evaluation) -> list[Number]:
    mobility = replace(card(found, "mobility_limit_cm2_Vs"), warnings=[found.mobility_limit_note])
    return [mobility, card(found, "dresselhaus_ueV_nm")]
