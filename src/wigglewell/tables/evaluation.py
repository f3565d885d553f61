"""An evaluation as a short table for people, with one column for each model."""

from collections.abc import Callable
from typing import Any

from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.physics.models.columns import in_model, own_observables
from wigglewell.tables.columns import column_lines
from wigglewell.tables.layout import ITEM, PARAGRAPH, Rows, aligned, html_page, trust

LARGEST_LOSS = "30 %"  # of an averaged guarantee to real atoms, rounded up from the table in docs/results.md


def rows_of(record: dict[str, Any]) -> Rows:
    """Each row's label, and its text for each model."""
    models = record["models"]

    def cell(model: str, key: str, form: str, entry: str | None) -> str:
        value, error = record[in_model(key, model)], record["sampling_errors"].get(key) if model == REAL_ATOMS else None
        if value is None:
            return "-"
        parts = [value] if error is None or key in ("nu_ueV", "sigma_ueV") else [value, error]
        return " ± ".join(format(part[entry] if entry else part, form) for part in parts)

    def row(key: str, form: str, entry: str | None = None) -> list[str]:
        return [cell(model, key, form, entry) for model in models]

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
        "mobility limit, untested (cm²/Vs)": row("mobility_limit_cm2_Vs", ".3g"),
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


def _remarks(record: dict[str, Any]) -> list[str]:
    remarks = [trust([model for model in record["models"] if model != REAL_ATOMS]), record["mobility_limit_note"]]
    if REAL_ATOMS in record["models"]:
        remarks.append(
            f"{REAL_ATOMS} corrects the atomistic model, from {record['cells']} random cells of side "
            f"{record['cell_side']} with the seed {record['seed']}. Each ± is one standard error. A convention of "
            "the model is open, and the other choice would raise σ by 10 to 13 %."
        )
    elif AVERAGED in record["models"]:
        remarks.append(
            f"The {AVERAGED} model averages each plane of atoms. In our checks, real atoms lowered its guarantee by "
            f"up to {LARGEST_LOSS}, so check a recipe with the model {REAL_ATOMS}."
        )
    return remarks


def table(record: dict[str, Any], spell: Callable[[str], str] = str) -> str:
    models, (xx, yy, zz) = record["models"], record["strain"]
    limits = {model: record[in_model("limiting_scenario", model)] for model in models}
    lines = [
        record["file"],
        f"  {record['field_mv_nm']:g} mV/nm, ħω = {record['orbital_energy_mev']:g} meV, "
        f"strain {xx[0]:.4f},{yy[1]:.4f},{zz[2]:.4f}, shear {xx[1]:g}",
        *aligned(rows_of(record), spell),
        *(PARAGRAPH.fill(text) for text in _remarks(record)),
        f"  Guaranteed is the lowest {100 * record['guaranteed_quantile']:g} % quantile over the tolerances:",
        *(ITEM.fill(f"{model}, at {scenario}") for model, scenario in limits.items() if scenario),
    ]
    lines += column_lines(record["layout"], spell)
    if record["assumptions"]:
        lines += ["  Assumed:", *map(ITEM.fill, record["assumptions"])]
    return "\n".join(lines)


def page(record: dict[str, Any]) -> str:
    return html_page([rows_of(record), *_remarks(record)], record)
