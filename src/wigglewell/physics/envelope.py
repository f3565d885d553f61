"""The vertical ground state, by finite differences between hard walls.

H is tridiagonal, with `potential + 2 hop` on its diagonal and `−hop` beside it, where hop = ħ²/(2 m_l dz²).
Wave functions here are unit vectors: Σ ψ² = 1.

The box reaches ten decay lengths into each barrier. In a field, a wall stands where the barrier has fallen to the
state's energy, and a state that reaches that wall is refused as not bound.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.linalg.blas import daxpy, ddot, dger, dnrm2, dscal, idamax
from scipy.linalg.lapack import dptsv

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.constants import Array
from wigglewell.physics.well import Grid

RESIDUAL = 1e-9  # meV
MAX_LEAK = 1e-3  # (1 nm · ψ′ at a wall / max ψ)², about the chance to tunnel out per attempt


@lru_cache(maxsize=256)
def _beside(size: int, hop: float) -> Array:
    return np.full(size - 1, -hop)


def _lowest(potential: Array, hop: float, psi: Array, energy: float, residual: float) -> tuple[float, Array]:
    """Inverse iteration from a positive unit vector, and estimates of its energy and residual.

    The solve is a Cholesky factorisation, which succeeds only for a shift below the lowest eigenvalue. So the
    iteration cannot settle on an excited state, however close that is, and poor estimates only cost time.
    """
    beside = _beside(len(psi), hop)
    margin = min(residual, residual**2) + 1e-7
    for _ in range(200):
        shift = energy - margin
        # By position, since keywords cost time here: the flag is overwrite_d.
        _, _, solved, failed = dptsv(potential + (2 * hop - shift), beside, psi, True)
        if failed:
            margin = max(8 * margin, residual)
            continue
        norm = dnrm2(solved)
        solved = dscal(1 / norm, solved)
        energy = shift + ddot(solved, psi) / norm
        residual = dnrm2(solved - psi) / norm
        psi = solved
        if residual < RESIDUAL:
            return energy, psi
        margin = min(residual, residual**2) + 1e-7
    raise NoBoundStateError("no bound state: the search for the ground state did not converge")


class Envelope:
    """The lowest state that lives in the well, and its response to a source.

    In a field, the barrier falls below the well's floor somewhere. The box then ends where the barrier has fallen
    to the state's energy, so that no state outside the well is lower. `near`, the envelope of a similar potential,
    only saves time.
    """

    __slots__ = ("_hop", "_step", "box", "density", "energy", "peak", "potential", "psi")
    energy: float
    potential: Array
    psi: Array

    def __init__(self, grid: Grid, potential: Array, hop: float, near: "Envelope | None" = None) -> None:
        start, stop = 0, len(potential)
        energy, floor = math.inf, min(potential[0], potential[-1])
        if near and len(near.psi) == stop:
            change = (potential - near.potential) * near.psi
            rise = ddot(change, near.psi)
            if near.energy + rise < floor:
                residual = math.sqrt(max(ddot(change, change) - rise**2, 0))
                energy, psi = _lowest(potential, hop, near.psi, near.energy + rise, residual)
        if energy >= floor:  # only a state below both ends of the box is safe without walls
            start, stop, energy, psi = self._between_walls(grid, potential, hop)
        self.energy, self.psi, self.density, self.potential = energy, psi, psi * psi, potential
        self.box, self._hop = slice(start, stop), hop
        self.peak, self._step = idamax(psi), grid.step
        if self.leak(start, stop) > MAX_LEAK:
            raise NoBoundStateError("no bound state: the electron tunnels out of the well")

    def leak(self, start: int, stop: int) -> float:
        """How much of the state reaches walls just outside these points. Compare it with MAX_LEAK."""
        return (max(self.psi[start], self.psi[stop - 1]) / (self._step * self.psi[self.peak])) ** 2

    @staticmethod
    def _between_walls(grid: Grid, potential: Array, hop: float) -> tuple[int, int, float, Array]:
        inside = grid.inside
        below = int(potential[: inside.start + 1].argmax())
        above = inside.stop - 1 + int(potential[inside.stop - 1 :].argmax())
        # Walls on the barriers' tops bound the energy from above, and that bound places the final walls.
        psi, tops = np.zeros(len(potential)), slice(below, above + 1)
        flat = np.full(above + 1 - below, (above + 1 - below) ** -0.5)
        bound, psi[tops] = _lowest(potential[tops], hop, flat, float(potential[tops].min()), 1.0)
        fallen = np.flatnonzero(potential < bound)
        start = int(fallen[fallen < below].max(initial=-1)) + 1
        stop = int(fallen[fallen > above].min(initial=len(potential)))
        energy, psi[start:stop] = _lowest(potential[start:stop], hop, psi[start:stop], bound, 0.5)
        return start, stop, energy, psi

    def _without_psi(self, vectors: Array) -> Array:
        if vectors.ndim == 1:
            return daxpy(self.psi, vectors, a=-ddot(self.psi, vectors))
        return dger(-1.0, self.psi, self.psi @ vectors, a=vectors, overwrite_a=True)

    def respond(self, source: Array) -> Array:
        """Apply the Green's function Σ_{n>0} |n⟩⟨n| / (E_n − E_0) to a vector, or to each column of a matrix.

        H − E_0 is singular along ψ. With ψ projected out of the source, raising one diagonal entry where ψ is large
        makes it positive definite and changes the solution only along ψ. The source is overwritten.
        """
        box, hop = self.box, self._hop
        diagonal = self.potential + (2 * hop - self.energy)
        diagonal[self.peak] += hop
        response = self._without_psi(source)
        beside = _beside(box.stop - box.start, hop)
        _, _, response[box], _ = dptsv(diagonal[box], beside, response[box], overwrite_d=True, overwrite_b=True)
        response[: box.start] = response[box.stop :] = 0
        return self._without_psi(response)
