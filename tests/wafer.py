"""One synthetic well, with a spacer and a cap, and a way to read it from text."""

import authors
import numpy as np
import pytest
from paper import evaluate

from wigglewell import Reading

_B = authors.design("b_reliable")
Z = np.round(np.arange(-14, 24, 0.12), 2)
GE = np.interp(Z, _B.grid.z, _B.ge) * (1 - np.tanh((Z - 22) / 0.3)) / 2
UNCAPPED = Z < 18
RIGHT = pytest.approx((700.2, 58.6), rel=0.005)


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True)), ""])


def read(folder, text, **options):
    (folder / "wafer.csv").write_text(text, encoding="utf-8")
    return evaluate(folder / "wafer.csv", reading=Reading(**options))


def pair(found):
    return found.nu_ueV, found.sigma_ueV
