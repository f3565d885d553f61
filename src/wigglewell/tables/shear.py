"""A structure's shear, for people."""

from wigglewell.answers.shear import Shear
from wigglewell.tables.layout import ITEM, PARAGRAPH


def shear_text(found: Shear) -> str:
    (low, high), one = found.shear_range, found.structure
    sentences = [
        f"At a depth of {one.depth_nm:g} nm, {one} gives a shear of {100 * found.shear:.3g} % at its centre.",
        f"Over its middle half, the shear runs from {100 * low:.3g} to {100 * high:.3g} %.",
    ]
    if found.reaches_needed:
        sentences.insert(0, f"A height of {one.height_nm:g} nm gives the shear that you need.")
    flags = f"  For other commands: --shear {found.shear:.3g} --shear-range {low:.3g},{high:.3g}"
    return "\n".join([PARAGRAPH.fill(" ".join(sentences)), flags, "  Assumed:", *map(ITEM.fill, found.assumptions)])
