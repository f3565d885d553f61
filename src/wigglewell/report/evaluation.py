"""An evaluation as a short table for people, with one column for each model."""

from collections.abc import Callable
from typing import Any

from wigglewell.physics.device import Device
from wigglewell.physics.models import AVERAGED, BUILDS_ON, REAL_ATOMS
from wigglewell.predict.predictor import own_quantities
from wigglewell.predict.quantities import QUANTITIES
from wigglewell.predict.quantity import Quantity, in_model
from wigglewell.report.table import ITEM, PARAGRAPH, Rows, ShownTable, how_read, html_page, trust, with_error

CHECK_IT = "averages each plane of atoms. Real atoms often guarantee less, so check a recipe with them"
DECIDING = (  # the rows of the brief table
    *("nu_ueV", "sigma_ueV", "mean_ueV", "mean_without_shear_ueV", "guaranteed_ueV", "highest_field_mv_nm"),
    *("t2_star_us", "level_spread_meV", "dresselhaus_ueV_nm", "shuttle_excitation"),
)
OF_LITTLE_WEIGHT = (
    "(--interpolation).",
    "(--centre-nm).",
    "not the well.",
    "--ge-column).",
)  # the ends of such assumptions
NO_VALUE = "-"
IN_THE_HEADING = ("field_mv_nm", "orbital_energy_mev", "shear", "substrate_ge", "strain_xx", "strain_yy", "strain_zz")


def cell_of(record: dict[str, Any], quantity: Quantity, model: str, probability: str | None = None) -> str:
    """A value with its uncertainty if it has one, and otherwise with any sampling error."""
    value, error = record.get(quantity.key_in(model)), None
    if quantity.uncertainty:
        error = record.get(in_model(quantity.uncertainty, model))
    if model == record["model"] and not error:
        error = record.get("sampling_errors", {}).get(quantity.key)
    if value is None or quantity.only_in not in (None, model):
        return NO_VALUE
    if probability:
        value, error = value[probability], error and error[probability]
    if quantity.is_text:
        return value
    is_negligible = quantity.uncertainty and not float(format(error or 0.0, quantity.form))
    return with_error(value, None if is_negligible else error, quantity.form)


def label_of(record: dict[str, Any], quantity: Quantity) -> str:
    return (quantity.label or "").format_map(record) + (f" ({quantity.unit})" if quantity.unit else "")


def _is_shown(quantity: Quantity, is_brief: bool) -> bool:
    return bool(quantity.label) and not (is_brief and quantity.key not in DECIDING)


def rows_of(record: dict[str, Any], is_brief: bool = False) -> Rows:
    """Each row's label, and its text for each model. A row without any value is left out."""
    models = record["models"]
    rows = {"": models}
    for quantity in (one for one in QUANTITIES.values() if _is_shown(one, is_brief)):
        value = record.get(quantity.key)
        for probability in list(value) if isinstance(value, dict) else [None]:
            share = f"{100 * float(probability):g} % " if probability else ""
            rows[share + label_of(record, quantity)] = [
                cell_of(record, quantity, model, probability) for model in models
            ]
    for column, model in enumerate(models):
        for quantity in (one for one in own_quantities(model) if _is_shown(one, is_brief and model not in BUILDS_ON)):
            cells = rows.setdefault(label_of(record, quantity), [""] * len(models))
            cells[column] = cell_of(record, quantity, model)
    return {label: cells for label, cells in rows.items() if set(cells) != {NO_VALUE}}


def _remarks(record: dict[str, Any]) -> list[str]:
    solved = [model for model in record["models"] if model not in BUILDS_ON]
    remarks = [trust(solved)] if len(solved) > 1 else []
    remarks.append(record["mobility_limit_note"])
    if note := record.get("sampling_note"):
        remarks.append(note)
    if REAL_ATOMS not in record["models"]:
        remarks.append(f"The {AVERAGED} model {CHECK_IT} (--model {REAL_ATOMS}).")
    return remarks


def unusual_settings(record: dict[str, Any]) -> list[str]:
    """The device's further options, where they are not at their defaults."""
    further = {key: one for key, one in Device.flat_options().items() if key not in IN_THE_HEADING}
    return [f"{key} = {record[key]:g}" for key, one in further.items() if record.get(key, one.default) != one.default]


def _in_full(record: dict[str, Any], spell: Callable[[str], str]) -> list[str]:
    limits = {model: record[in_model("limiting_scenario", model)] for model in record["models"]}
    return [
        *ShownTable.of(rows_of(record)).lines(spell),
        *(PARAGRAPH.fill(text) for text in _remarks(record)),
        f"  Guaranteed is the lowest {100 * record['guaranteed_quantile']:g} % quantile over the tolerances:",
        *(ITEM.fill(f"{model}, at {scenario}") for model, scenario in limits.items() if scenario),
        *how_read(record["layout"]).lines(spell),
    ]


def _in_brief(record: dict[str, Any], spell: Callable[[str], str]) -> list[str]:
    check = f"Real atoms often guarantee less (--model {REAL_ATOMS}). " * (record["model"] not in BUILDS_ON)
    return [
        *ShownTable.of(rows_of(record, is_brief=True)).lines(spell),
        PARAGRAPH.fill(f"{check}--verbose shows more."),
    ]


def table(record: dict[str, Any], spell: Callable[[str], str] = str, verbose: bool = True) -> str:
    xx, yy, zz = record["strain"]
    device = [
        f"{record['field_mv_nm']:.4g} mV/nm",
        f"ħω = {record['orbital_energy_mev']:g} meV",
        *[f"strain {xx[0]:.4f},{yy[1]:.4f},{zz[2]:.4f}"] * verbose,
        f"shear {xx[1]:g}",
        *unusual_settings(record),
    ]
    lines = [
        record["file"],
        *filter(None, [PARAGRAPH.fill(record.get("verdict", ""))]),
        PARAGRAPH.fill(", ".join(device)),
    ]
    lines += (_in_full if verbose else _in_brief)(record, spell)
    if assumed := [text for text in record["assumptions"] if verbose or not text.endswith(OF_LITTLE_WEIGHT)]:
        lines += ["  Assumed:", *map(ITEM.fill, assumed)]
    return "\n".join(lines)


def page(record: dict[str, Any]) -> str:
    return html_page([record.get("verdict", ""), rows_of(record), *_remarks(record)], record)
