"""The vertical ground state, by finite differences between hard walls.

H is tridiagonal, with `potential + 2 hop` on its diagonal and `−hop` beside it, where hop = ħ²/(2 m_l dz²).
Wave functions here are unit vectors: Σ ψ² = 1.
"""

import math

import numpy as np
from scipy.linalg.lapack import dptsv

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.constants import Array
from wigglewell.physics.well import Grid

RESIDUAL = 1e-9  # meV
MAX_LEAK = 1e-3  # (1 nm · ψ′ at a wall / max ψ)², about the chance to tunnel out per attempt


def _lowest(potential: Array, hop: float, psi: Array) -> tuple[float, Array]:
    """Inverse iteration from a positive guess.

    The solve is a Cholesky factorisation, which succeeds only for a shift below the lowest eigenvalue. So the
    iteration cannot settle on an excited state, however close that is.
    """
    diagonal = potential + 2 * hop
    beside = np.full(len(psi) - 1, -hop)
    psi = psi / math.sqrt(psi @ psi)
    applied = diagonal * psi
    applied[1:] -= hop * psi[:-1]
    applied[:-1] -= hop * psi[1:]
    energy = float(psi @ applied)
    applied -= energy * psi
    residual = math.sqrt(applied @ applied)
    margin = min(residual, residual**2, 10.0) + 1e-7
    for _ in range(200):
        shift = energy - margin
        *_, solved, failed = dptsv(diagonal - shift, beside, psi, overwrite_d=True)
        if failed:
            margin = max(8 * margin, min(residual, 10.0))
            continue
        norm = math.sqrt(solved @ solved)
        solved /= norm
        overlap = float(solved @ psi)
        energy = shift + overlap / norm
        psi -= overlap * solved
        residual = math.sqrt(psi @ psi) / norm
        psi = solved
        if residual < RESIDUAL:
            return energy, psi
        margin = min(residual, residual**2) + 1e-7
    raise NoBoundStateError("no bound state: the search for the ground state did not converge")


class Envelope:
    """The lowest state that lives in the well, and its response to a source.

    In a field, the barrier falls below the well's floor somewhere. The box then ends where the barrier has fallen
    to the state's energy, so that no state outside the well is lower.
    """

    __slots__ = ("_box", "_diagonal", "_hop", "energy", "psi")

    def __init__(self, grid: Grid, potential: Array, hop: float, guess: Array | None = None) -> None:
        start, stop = 0, len(potential)
        # Only a state below both ends of the box is safe without walls. A guess tells that cheaply.
        energy = math.inf
        floor = min(potential[0], potential[-1])
        if guess is not None and potential @ (guess * guess) < floor:
            energy, psi = _lowest(potential, hop, guess)
        if energy >= floor:
            start, stop, energy, psi = self._between_walls(grid, potential, hop)
        leak = (max(psi[start], psi[stop - 1]) / grid.step / psi.max()) ** 2
        if leak > MAX_LEAK:
            raise NoBoundStateError("no bound state: the electron tunnels out of the well")
        self.energy, self.psi = energy, psi
        self._box, self._hop, self._diagonal = slice(start, stop), hop, potential

    @staticmethod
    def _between_walls(grid: Grid, potential: Array, hop: float) -> tuple[int, int, float, Array]:
        inside = grid.inside
        below = int(potential[: inside.start + 1].argmax())
        above = inside.stop - 1 + int(potential[inside.stop - 1 :].argmax())
        psi = np.zeros(len(potential))
        # Walls on the barriers' tops bound the energy from above, and that bound places the final walls.
        tops = slice(below, above + 1)
        bound, psi[tops] = _lowest(potential[tops], hop, np.exp(-np.minimum((grid.z[tops] / grid.half_width) ** 2, 50)))
        fallen = np.flatnonzero(potential < bound)
        start = int(fallen[fallen < below].max(initial=-1)) + 1
        stop = int(fallen[fallen > above].min(initial=len(potential)))
        energy, psi[start:stop] = _lowest(potential[start:stop], hop, psi[start:stop])
        return start, stop, energy, psi

    def respond(self, source: Array) -> Array:
        """Apply the Green's function Σ_{n>0} |n⟩⟨n| / (E_n − E_0) to a vector, or to each column of a matrix.

        H − E_0 is singular along ψ. With ψ projected out of the source, raising one diagonal entry where ψ is large
        makes it positive definite and changes the solution only along ψ.
        """
        box = self._box
        psi = self.psi[box]
        diagonal = self._diagonal[box] + (2 * self._hop - self.energy)
        diagonal[psi.argmax()] += self._hop
        orthogonal = source[box] - np.multiply.outer(psi @ source[box], psi).T
        solved = dptsv(diagonal, np.full(len(psi) - 1, -self._hop), orthogonal, overwrite_d=True, overwrite_b=True)[2]
        response = np.zeros_like(source)
        response[box] = solved - np.multiply.outer(psi @ solved, psi).T
        return response
