"""An evaluation's numbers, each with what it means."""

import wigglewell as ww
from wigglewell.explore.markup import Number


def of_model(model: str) -> str:
    return f"{model} model"


def in_device(device: ww.Device) -> str:
    return (
        f"at {device.field_mv_nm:g} mV/nm and {100 * device.strain.xy:g} % of shear, "
        f"in a dot of {device.orbital_energy_mev:g} meV"
    )


def guaranteed(found: ww.Evaluation, warnings: list[str], remark: str = "") -> Number:
    share = 100 * (1 - found.tolerances.quantile)
    meaning = f"{share:g} % of all dots exceed this, even with small errors of field and growth. {remark}"
    value = f"{found.guaranteed_ueV:.0f}"
    return Number("Guaranteed splitting", value, "µeV", of_model(found.model), meaning.strip(), warnings)


def of_the_law(found: ww.Evaluation) -> list[Number]:
    model, nu = of_model(found.model), f"{found.nu_ueV:.0f}"
    if round(found.nu_uncertainty_ueV):
        nu += f" ± {found.nu_uncertainty_ueV:.0f}"
    return [
        Number("Mean splitting", f"{found.mean_ueV:.0f}", "µeV", model, "This is the average over all dots."),
        Number("Deterministic part ν", nu, "µeV", model, "The profile gives this to every dot."),
        Number("Disorder σ", f"{found.sigma_ueV:.0f}", "µeV", model, "Random Ge atoms make dots differ by this."),
    ]


def costs(found: ww.Evaluation) -> list[Number]:
    model = of_model(found.model)
    return [
        Number(
            "Mobility limit",
            f"{round(found.mobility_limit_cm2_Vs, -3):,.0f}".replace(",", " "),
            "cm²/Vs",
            model,
            "Scattering by the Ge allows no higher mobility.",
            ["No measurement has tested this limit."],
        ),
        Number(
            "Spin-orbit coupling β",
            f"{found.dresselhaus_ueV_nm:.0f}",
            "µeV nm",
            model,
            "More of it speeds up electric driving, and lets charge noise reach the spin.",
        ),
    ]
