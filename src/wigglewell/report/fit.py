"""A fit as short tables for people."""

from collections.abc import Callable
from typing import Any

from wigglewell.physics.models import AVERAGED
from wigglewell.report.evaluation import OF_LITTLE_WEIGHT
from wigglewell.report.table import ITEM, PARAGRAPH, Rows, ShownTable, how_read, html_page, trust

LOWER_BOUNDS = (
    "These are singlet-triplet splittings, and the valley splitting is at least as large. So the share below is an "
    "upper limit, and the chance a lower one. The data do not rule out a model that predicts more, however much."
)


def share_in_words(value: float) -> str:
    """A Rice law's far tails are no more certain than the law itself."""
    return "<0.001 %" if value < 1e-5 else ">99.9 %" if value > 0.999 else f"{100 * value:.3g} %"


def _energy(value: float) -> str:
    return f"{value:.1f}"


def _estimates(record: dict[str, Any]) -> Rows:
    def row(name: str, unit: str, form: Callable[[float], str]) -> list[str]:
        return [form(record[name + unit]), " to ".join(map(form, record[f"{name}_interval{unit}"]))]

    return {
        "": ["best", f"{100 * record['level']:g} % interval"],
        "ν, deterministic (µeV)": row("nu", "_ueV", _energy),
        "σ, disorder (µeV)": row("sigma", "_ueV", _energy),
        "mean (µeV)": row("mean", "_ueV", _energy),
        f"share of dots below {record['threshold_ueV']:g} µeV": row("share_below", "", share_in_words),
        f"chance that all of {record['qubits']} lie above": row("chance_all_above", "", share_in_words),
    }


def shears_in_words(allowed: tuple[float, float] | None, highest: float) -> str:
    """In percent.

    >>> shears_in_words((0.0002, 0.005), 0.005), shears_in_words((0, 0.001), 0.005), shears_in_words((0, 0.005), 0.005)
    ('over 0.02', '0 to 0.1', 'any')
    """
    if allowed is None:
        return "none"
    if allowed[1] < highest:
        return f"{100 * allowed[0]:.2g} to {100 * allowed[1]:.2g}"
    return f"over {100 * allowed[0]:.2g}" if allowed[0] else "any"


def _predictions(record: dict[str, Any]) -> Rows:
    found, highest = record["predictions"].values(), record["highest_shear"]
    return {
        "": list(record["predictions"]),
        "ν (µeV)": [_energy(one["nu_ueV"]) for one in found],
        "σ (µeV)": [_energy(one["sigma_ueV"]) for one in found],
        "mean (µeV)": [_energy(one["mean_ueV"]) for one in found],
        "mean within the tolerances": ["{:.0f} to {:.0f}".format(*one["mean_range_ueV"]) for one in found],
        "verdict": [one["verdict_in_words"] for one in found],
        f"shear that fits (%, up to {100 * highest:g})": [
            shears_in_words(one["shear_range"], highest) for one in found
        ],
    }


def _parts(record: dict[str, Any]) -> list[str | Rows]:
    if record["nu_ueV"] is None:
        return [record["conclusion"]]
    size = f"{record['count']} splittings" + (f", {record['bounds']} of them bounds" if record["bounds"] else "")
    if record["dot_length_nm"] or record["independent_dots"] < record["count"] - 0.5:
        size += f", worth {record['independent_dots']:.3g} independent dots"
    if record["dot_length_nm"]:
        size += f". The dot's length is about {record['dot_length_nm']:.3g} nm"
    parts: list[str | Rows] = [f"{size}. The Rice law that fits them:", _estimates(record)]
    parts.append(f"{LOWER_BOUNDS} {record['conclusion']}" if record["singlet_triplet"] else record["conclusion"])
    if "mobility_conclusion" in record:
        parts.append(record["mobility_conclusion"])
    if "predictions" in record:
        device = f"{record['field_mv_nm']:g} mV/nm, ħω = {record['orbital_energy_mev']:g} meV"
        heading = f"Predicted for the profile, at {device} and a shear of {100 * record['shear']:g} %:"
        parts += [heading, _predictions(record), trust(list(record["predictions"]))]
        if excess := record["predictions"].get(AVERAGED, {}).get("excess_disorder"):
            parts.append(excess)
    return parts


def fit_table(record: dict[str, Any], spell: Callable[[str], str] = str, verbose: bool = True) -> str:
    lines = [record["file"]]
    for part in _parts(record):
        lines += [PARAGRAPH.fill(part)] if isinstance(part, str) else ShownTable.of(part).lines(spell)
    lines += how_read(record["layout"]).lines(spell) if verbose else []
    assumed = [text for text in record["assumptions"] if verbose or not text.endswith(OF_LITTLE_WEIGHT)]
    return "\n".join([*lines, "  Assumed:", *map(ITEM.fill, assumed)])


def fit_page(record: dict[str, Any]) -> str:
    return html_page(_parts(record), record)
