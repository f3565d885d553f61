"""Several wafers in one table, with a column for each and their verdicts on top."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from wigglewell.physics.models import AVERAGED
from wigglewell.predict.predictor import quantities_of
from wigglewell.predict.quantity import Quantity
from wigglewell.predict.verdict import MET, MISSED, NOT_JUDGED, TOO_CLOSE
from wigglewell.report.evaluation import DECIDING, NO_VALUE, OF_LITTLE_WEIGHT, cell_of, label_of
from wigglewell.report.table import ITEM, PARAGRAPH, Rows, ShownTable
from wigglewell.request.requirements import GUARANTEE, ORBITAL, SHUTTLE

Records = Mapping[str, dict[str, Any]]  # the JSON of each wafer's evaluation, by its name
SHOWN = (
    *("guaranteed_ueV", "guaranteed_as_planned_ueV", "guaranteed_with_layer_errors_ueV", "guaranteed_at_step_ueV"),
    *("nu_ueV", "sigma_ueV", "mean_ueV", "mean_without_shear_ueV", "chance_below_threshold"),
    *("highest_field_mv_nm", "t2_star_us", "roughness_mobility_cm2_Vs"),
    *("mobility_limit_cm2_Vs", "dresselhaus_ueV_nm", "level_spread_meV", "spin_valley_neV", "frequency_spread_MHz"),
    *("shuttle_excitation", "shuttle_good_share", "shuttle_spin_flips"),
)
CONDITIONS = {  # which get a row where the wafers differ in them
    "need (µeV)": "threshold_ueV",
    "field (mV/nm)": "field_mv_nm",
    "shear": "shear",
    "orbital energy (meV)": "orbital_energy_mev",
    "substrate's Ge fraction": "substrate_ge",
    "blur (nm)": "interdiffusion_nm",
    "interfaces' width 4τ (nm)": "four_tau_nm",
    "segregation (nm)": "segregation_nm",
    "error of each layer (nm)": "layer_error_nm",
}


def _in_a_word(record: dict[str, Any], is_among: Callable[[str], bool] = lambda _: True) -> str:
    statuses = {one["status"] for one in record["requirements"] if is_among(one["key"])}
    words = {MISSED: "no", NOT_JUDGED: NOT_JUDGED, TOO_CLOSE: TOO_CLOSE, MET: "yes"}
    return next((word for status, word in words.items() if status in statuses), NO_VALUE)


def _verdicts(records: list[dict[str, Any]]) -> Rows:
    needs = {f"{record['threshold_ueV']:.4g}" for record in records}
    rows = {f"meets the need{f' of {needs.pop()} µeV' if len(needs) == 1 else ''}": list(map(_in_a_word, records))}
    parts = {
        "meets the shuttle's need": lambda key: key == SHUTTLE,
        "keeps your limits": lambda key: key not in (GUARANTEE, ORBITAL, SHUTTLE),
    }
    rows |= {label: [_in_a_word(record, is_among) for record in records] for label, is_among in parts.items()}
    return rows | {"model": [record["model"] for record in records]}


def _row(quantity: Quantity, records: list[dict[str, Any]]) -> tuple[str, list[str]]:
    """What a wafer's model lacks is taken from the atomistic one, and the label says so."""
    label, is_its_own = label_of(records[0], quantity), quantity.is_shared and not quantity.only_in
    if quantity.key == "guaranteed_at_step_ueV" and any(record["guaranteed_as_planned_ueV"] for record in records):
        label = label.replace("guaranteed", "as planned")  # it leaves out the errors of the layers
    cells = [cell_of(record, quantity, record["model"]) if is_its_own else NO_VALUE for record in records]
    if set(cells) != {NO_VALUE}:
        return label, cells
    is_another = any(record["model"] != AVERAGED for record in records)
    return label + f", {AVERAGED}" * is_another, [cell_of(record, quantity, AVERAGED) for record in records]


def comparison_rows(by_name: Records, is_brief: bool = False) -> Rows:
    records, quantities = list(by_name.values()), {one.key: one for one in quantities_of(AVERAGED)}
    is_one_need = len({(record["threshold_ueV"], record["magnetic_field_t"]) for record in records}) == 1
    shown = [key for key in SHOWN if not is_brief or key in DECIDING]
    rows = {"": list(by_name)} | _verdicts(records)
    rows |= dict(_row(quantities[key], records) for key in shown if is_one_need or not quantities[key].is_of_the_need)
    fractions = (record.get("plain_mean_ge_fraction") for record in records)
    rows["Ge between the barriers (%)"] = [NO_VALUE if ge is None else f"{100 * ge:.2f}" for ge in fractions]
    for label, key in CONDITIONS.items():
        if len(set(cells := [f"{record[key]:.4g}" for record in records])) > 1:
            rows[label] = cells
    return {label: cells for label, cells in rows.items() if set(cells) != {NO_VALUE}}


def gathered(by_name: Records, key: str) -> Iterator[str]:
    """The wafers' warnings or assumptions, each once. One that does not concern all of them names its wafers."""
    for text in dict.fromkeys(text for record in by_name.values() for text in record[key]):
        names = [name for name, record in by_name.items() if text in record[key]]
        if not text.endswith(OF_LITTLE_WEIGHT):
            yield text if len(names) == len(by_name) else f"{', '.join(names)}: {text}"


def comparison_text(by_name: Records, spell: Callable[[str], str] = str, is_brief: bool = False) -> str:
    first = next(iter(by_name.values()))
    shared = [f"{label} {first[key]:.4g}" for label, key in CONDITIONS.items() if first[key] or key == "shear"]
    rows = comparison_rows(by_name, is_brief)
    lines = [*ShownTable.of(rows).lines(spell), ""]
    lines += [ITEM.fill(f"{name}: {record['verdict']}") for name, record in by_name.items() if not is_brief]
    lines.append(
        PARAGRAPH.fill(f"For all: {', '.join(text for text in shared if text.rpartition(' ')[0] not in rows)}.")
    )
    if assumed := list(gathered(by_name, "assumptions")):
        lines += ["  Assumed:", *map(ITEM.fill, assumed)]
    return "\n".join(lines)
