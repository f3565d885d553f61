"""An evaluation as a short table for people."""

import textwrap
from typing import Any

ITEM = textwrap.TextWrapper(100, "  - ", "    ", break_on_hyphens=False)


def table(record: dict[str, Any]) -> str:
    uncertainty, (xx, yy, zz) = record["nu_uncertainty_ueV"], record["strain"]
    quantiles = record["quantiles_ueV"]
    rows = {
        "ν, deterministic": f"{record['nu_ueV']:.1f}{f' ± {uncertainty:.1f}' if uncertainty else ''} µeV",
        "σ, disorder": f"{record['sigma_ueV']:.1f} µeV",
        "mean": f"{record['mean_ueV']:.1f} µeV",
        "spread (std)": f"{record['std_ueV']:.1f} µeV",
        "quantiles": ", ".join(f"{100 * float(p):g} %: {value:.0f}" for p, value in quantiles.items()) + " µeV",
        "Q, deterministic share": f"{record['q']:.3f}",
        "chance below Zeeman": f"{record['chance_below_zeeman']:.2g} "
        f"({record['zeeman_ueV']:.0f} µeV at {record['magnetic_field_t']:g} T)",
    }
    for model in ("local", "exact"):
        rows[f"guaranteed, {model} model"] = (
            f"{record[f'guaranteed_{model}_ueV']:.0f} µeV, at {record[f'limiting_scenario_{model}']}"
        )
    rows[""] = (
        f"(the lowest {100 * record['guaranteed_quantile']:g} % quantile in {len(record['scenarios'])} scenarios)"
    )
    lines = [
        record["file"],
        f"  {record['model']} model, {record['field_mv_nm']:g} mV/nm, ħω = {record['orbital_energy_mev']:g} meV, "
        f"strain {xx[0]:.4f},{yy[1]:.4f},{zz[2]:.4f},{xx[1]:g}",
        *(f"  {name:25}{value}" for name, value in rows.items()),
        *["  Assumed:"] * bool(record["assumptions"]),
        *map(ITEM.fill, record["assumptions"]),
    ]
    return "\n".join(lines)
