"""The atomistic model's ν and σ, against SciPy's shift-invert on the assembled matrix of all ten orbitals."""

from common import ROOT, seconds  # isort: skip

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg.lapack import dgbtrf
from scipy.sparse.linalg import eigsh

from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Well

sys.path.insert(0, str(ROOT / "tests"))
from tight_binding import assembled  # type: ignore[import-not-found]

REACH = 9  # diagonals on either side
device = Device()
bands = compute_bands(device.strain)


def in_turn(steps: dict[str, Callable[[], object]], rounds: int = 30) -> dict[str, float]:
    """The best ms of each, taken in turn so that all see the same load."""
    times = [{name: seconds(step) for name, step in steps.items()} for _ in range(rounds)]
    return {name: 1e3 * min(found[name] for found in times) for name in steps}


def in_lapacks_storage(band: np.ndarray) -> np.ndarray:
    """The five orbitals of every plane, as a general banded matrix."""
    stored = np.zeros((3 * REACH + 1, 5 * len(band) + 5))
    for plane, i, j in np.ndindex(band.shape):
        stored[2 * REACH + i - j, 5 * plane + j] = stored[2 * REACH + j - i, 5 * plane + i] = band[plane, i, j]
    return np.asfortranarray(stored[:, :-5])


def steps_for(well: Well, field_mv_nm: float) -> tuple[int, dict[str, Callable[[], object]]]:
    """The near solution is that of a wiggle 1 % weaker."""
    ge, weaker = (Shape(wiggle_amplitude=0.0764 * share).profile(well, bands.k1).ge for share in (1, 0.99))
    model = AtomisticModel(well.grid, bands, Device(field_mv_nm))
    near, state = model.solve(weaker), model.solve(ge)
    matrix = assembled(model.tables.lattice, state.planes, field_mv_nm)

    def with_gradients() -> object:
        found = model.solve(ge, near)
        return [model.gradient(found, *model.by_logs(found, *which)) for which in ((1, 0), (0, 1))]

    return len(state.planes.z), {
        "eigsh": partial(eigsh, matrix, 6, sigma=model.tables.zero + state.energy - 1),
        "assembly": partial(assembled, model.tables.lattice, state.planes, field_mv_nm),
        "near": partial(model.solve, ge, near),
        "gradients": with_gradients,
        "cold": partial(model.solve, ge),
        "factorisation": partial(dgbtrf, in_lapacks_storage(state.band), REACH, REACH),
    }


planes, steps = steps_for(Well(), 5)
ms = in_turn(steps)
print(f"{planes} planes: " + ", ".join(f"{name} {value:.2f} ms" for name, value in ms.items()))
print(f"from a near solution: {ms['eigsh'] / ms['near']:.1f} times as fast as eigsh")
print(f"with the matrix's assembly: {(ms['eigsh'] + ms['assembly']) / ms['near']:.1f} times")
print(f"that is {ms['near'] / ms['factorisation']:.1f} banded factorisations")
print(f"with both gradients: {ms['gradients'] / ms['factorisation']:.1f} banded factorisations")
stacks = dict(steps_for(Well(width_ml), 1) for width_ml in (75, 200, 450, 950))
for name, value in in_turn({str(count): steps["near"] for count, steps in stacks.items()}, 10).items():
    print(f"{name} planes: {1e3 * value / int(name):.1f} µs a plane")
