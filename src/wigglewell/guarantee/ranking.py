"""The chain ranks the runs of a reactor, so that the full model need only solve those that could be the lowest."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from wigglewell.guarantee.scenarios import Scenario
from wigglewell.physics.chain import Chains, cubics_on, solved_chains
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models.atomistic.model import atoms_under_the_dot
from wigglewell.physics.models.atomistic.planes import Lattice
from wigglewell.physics.rice import Splitting
from wigglewell.physics.stack import Stack, responses_of
from wigglewell.physics.steps import Step
from wigglewell.physics.well import SHARP_STEP

# Of the ratios of the full model to the chain, a few may stray low, unless one shows that the chain misses a cliff.
STRAYS, LOST, CAUTION = 0.03, 0.6, 0.985


@lru_cache(maxsize=16)
def _edge_shapes(growth: Growth, variants: tuple[tuple[float, float], ...]) -> Array:
    """Return what becomes of a unit step, for each factor on the blur and each share of the dot beyond a step."""
    shapes = [responses_of(growth.with_blur_scaled(scale))[1] for scale, _ in variants]
    size = max(map(len, shapes)) + 2 * math.ceil(MONOLAYER / SHARP_STEP)
    padded = (np.pad(shape, (size - len(shape)) // 2, "edge") for shape in shapes)
    return np.array([Step(share, SHARP_STEP).mixed(shape) for shape, (_, share) in zip(padded, variants, strict=True)])


def _at_the_worst_offset(chains: Chains) -> Chains:
    """From each scenario without shear, at an offset of one monolayer, and as it is.

    ν is the sum of a fast part, which needs no shear and turns with the offset, and a slow part. Its least is their
    difference. If that changes its sign from one scenario to another, then ν passes through zero between them.
    """
    gap, disorder, level = (one.reshape(len(one), -1, 3) for one in chains[:3])
    fast = gap[..., 0]
    difference = np.sqrt(np.maximum((gap[..., 1:] ** 2).mean(axis=2) - fast**2, 0)) - fast
    keeps_its_sign = np.ptp(np.sign(difference), axis=1, keepdims=True) == 0
    lowest = np.minimum(abs(difference) * keeps_its_sign + 1e-9, gap[..., 1:].min(axis=2))
    return chains._replace(gap=lowest, disorder=disorder[..., -1], upper_level=level[..., -1])


class Ranker:
    """The chain in some scenarios of one device and one reactor. It takes stacks whose layers are not graded.

    With `at_any_offset`, each ν is the lowest over the heights of the atomic planes.
    """

    def __init__(
        self, device: Device, growth: Growth, scenarios: Sequence[Scenario], at_any_offset: bool = False
    ) -> None:
        parallel_nm = Lattice.of(device.strain).parallel_nm
        variants = tuple(dict.fromkeys((one.blur_scale, one.step_share) for one in scenarios))
        self._cubics, self._shapes = cubics_on(parallel_nm), _edge_shapes(growth, variants)
        rows, atoms = [], []
        for one in scenarios:
            own, shape = one.device(device), variants.index((one.blur_scale, one.step_share))
            shear, offset = own.strain.xy, own.lattice_offset_ml * MONOLAYER
            cases = [(0.0, offset), (shear, offset + MONOLAYER)] * at_any_offset + [(shear, offset)]
            rows.append(
                [[own.field_mv_nm, xy, one.growth_rate, z, one.ge_scale, one.residual_ge, shape] for xy, z in cases]
            )
            atoms.append(atoms_under_the_dot(own, parallel_nm))
        self._rows, self._atoms, self._at_any_offset = np.array(rows, float), np.array(atoms), at_any_offset
        self.scenarios, self.fields = scenarios, self._rows[:, 0, 0]

    def solve(self, stack: Stack, runs: Array, among: list[int] | slice = slice(None)) -> tuple[Splitting, Chains]:
        """Return the laws, with the axes run and scenario. `runs` holds the stack's edges in each run."""
        rows = self._rows[among].reshape(-1, self._rows.shape[-1])
        chains = solved_chains(self._cubics, runs, stack.ge[:, 0], self._shapes, SHARP_STEP, rows)
        chains = _at_the_worst_offset(chains) if self._at_any_offset else chains
        return Splitting(1e3 * chains.gap, 1e3 * np.sqrt(chains.disorder / (2 * self._atoms[among]))), chains


def fill_the_lowest(values: Array, guesses: Array, solve: Callable[[int], float], share: float) -> Array:
    """Solve runs into the `values` that are NaN, until the lowest `share` of them is known. The others get the highest.

    It stops where a run would lie above that share even if its guess were among the most flattering. So poor guesses
    only cost time, and guesses of zero have every run solved.
    """
    needed = min(math.ceil(share * (len(values) - 1)), len(values) - 1)
    for number in np.argsort(guesses, kind="stable").tolist():
        if not np.isnan(values[number]):
            continue
        if (is_compared := (guesses > 0) & ~np.isnan(values)).any():
            ratios = np.sort(values[is_compared] / guesses[is_compared])
            low_ratio = ratios[int(STRAYS * len(ratios)) if ratios[0] > LOST else 0]
            if CAUTION * low_ratio * guesses[number] > np.partition(values, needed)[needed]:
                break
        values[number] = solve(number)
    return np.nan_to_num(values, nan=np.nanmax(values))
