"""An evaluation as a short table for people, with one column for each model."""

from collections.abc import Callable
from typing import Any

from wigglewell.physics.models.columns import in_model, own_observables
from wigglewell.tables.columns import column_lines
from wigglewell.tables.layout import ITEM, Rows, aligned, html_page, trust


def rows_of(record: dict[str, Any]) -> Rows:
    """Each row's label, and its text for each model."""
    models = record["models"]

    def row(key: str, form: str, entry: str | None = None) -> list[str]:
        values = (record[in_model(key, model)] for model in models)
        return ["-" if value is None else format(value[entry] if entry else value, form) for value in values]

    def with_error(name: str) -> list[str]:
        cells = zip(row(f"{name}_ueV", ".1f"), row(f"{name}_uncertainty_ueV", ".1f"), strict=True)
        return [value if error in ("-", "0.0") else f"{value} ± {error}" for value, error in cells]

    rows = {
        "": models,
        "ν, deterministic (µeV)": with_error("nu"),
        "σ, disorder (µeV)": with_error("sigma"),
        "mean (µeV)": row("mean_ueV", ".1f"),
        "mean without shear (µeV)": row("mean_without_shear_ueV", ".1f"),
        "spread, std (µeV)": row("std_ueV", ".1f"),
        **{f"{100 * float(p):g} % quantile (µeV)": row("quantiles_ueV", ".0f", p) for p in record["quantiles_ueV"]},
        "Q, deterministic share": row("q", ".3f"),
        f"chance below Zeeman ({record['zeeman_ueV']:.0f} µeV at {record['magnetic_field_t']:g} T)": row(
            "chance_below_zeeman", ".2g"
        ),
        "guaranteed (µeV)": row("guaranteed_ueV", ".0f"),
        "at a monolayer step: ν (µeV)": row("nu_at_step_ueV", ".1f"),
        "at a monolayer step: guaranteed (µeV)": row("guaranteed_at_step_ueV", ".0f"),
    }
    for column, model in enumerate(models):
        for key, observable in own_observables(model).items():
            cells = rows.setdefault(
                f"{observable.label} ({observable.units.replace('ueV', 'µeV')})", [""] * len(models)
            )
            cells[column] = "-" if record[key] is None else f"{record[key]:.1f}"
    return {label: cells for label, cells in rows.items() if set(cells) != {"-"}}


def table(record: dict[str, Any], spell: Callable[[str], str] = str) -> str:
    models, (xx, yy, zz) = record["models"], record["strain"]
    limits = {model: record[in_model("limiting_scenario", model)] for model in models}
    lines = [
        record["file"],
        f"  {record['field_mv_nm']:g} mV/nm, ħω = {record['orbital_energy_mev']:g} meV, "
        f"strain {xx[0]:.4f},{yy[1]:.4f},{zz[2]:.4f}, shear {xx[1]:g}",
        *aligned(rows_of(record), spell),
        f"  {trust(models)}",
        f"  Guaranteed is the lowest {100 * record['guaranteed_quantile']:g} % quantile over the tolerances:",
        *(ITEM.fill(f"{model}, at {scenario}") for model, scenario in limits.items() if scenario),
    ]
    lines += column_lines(record["layout"], spell)
    if record["assumptions"]:
        lines += ["  Assumed:", *map(ITEM.fill, record["assumptions"])]
    return "\n".join(lines)


def page(record: dict[str, Any]) -> str:
    return html_page([rows_of(record), trust(record["models"])], record)
