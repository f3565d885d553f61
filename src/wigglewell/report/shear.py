"""A structure's shear, for people."""

from typing import Any

from wigglewell.report.table import ITEM, PARAGRAPH


def shear_text(record: dict[str, Any]) -> str:
    shear, (low, high) = record["shear"], record["shear_range"]
    sentences = [
        f"At a depth of {record['depth_nm']:g} nm, {record['structure']} gives a shear of {100 * shear:.3g} % at its "
        f"centre. Over its middle half, the shear runs from {100 * low:.3g} to {100 * high:.3g} %."
    ]
    if record["reaches_needed"]:
        sentences.insert(0, f"A height of {record['height_nm']:g} nm gives the shear that you need.")
    flags = f"  For other commands: --shear {shear:.3g} --shear-range {low:.3g},{high:.3g}"
    return "\n".join([PARAGRAPH.fill(" ".join(sentences)), flags, "  Assumed:", *map(ITEM.fill, record["assumptions"])])
