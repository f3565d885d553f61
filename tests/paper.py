"""The public calls under the paper's conditions, for which the authors' numbers are known."""

from functools import partial

import wigglewell as ww
from wigglewell.cli.main import main as run

evaluate = partial(ww.evaluate, setup="paper")
optimize = partial(ww.optimize, setup="paper")


def main(words):
    takes_a_setup = (words and words[0] in ("evaluate", "export", "optimize")) or "--profile" in words
    return run([words[0], "--setup", "paper", *words[1:]] if takes_a_setup else words)


def as_stored(folder):
    """Return a setup for a chart that was stored before the blur and the shear had tolerances."""
    (folder / "stored.yaml").write_text("tolerances: {blur_tolerance: 0, shear_tolerance: 0, layer_error_nm: 0}")
    return folder / "stored.yaml"
