"""The heights h of the interfaces, with ⟨h_i(0) h_j(r)⟩ = rms² exp(−r²/length²) exp(−|z_i − z_j|/depth)."""

import math
from dataclasses import dataclass

import numpy as np

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import Array


@dataclass(frozen=True)
class Roughness(Parameters):
    """How the interfaces' heights vary across the wafer. No qubit well has measured values, so no rms is assumed."""

    roughness_nm: float | None = option(
        None, "The rms height of each interface.", unit="nm", between=(0, 2), label="Roughness"
    )
    roughness_length_nm: float = option(
        45.0,
        "The distance in the plane over which the correlation of the heights falls to 1/e.",
        unit="nm",
        between=(0.5, 1e6),
        label="Length of the roughness",
    )
    roughness_depth_nm: float = option(
        5.0,
        "The distance along growth over which one interface copies the shape of another.",
        unit="nm",
        between=(0.01, 1e6),
        label="Depth of the roughness",
    )

    def between(self, edges: Array) -> Array:
        """The covariance of the interfaces at these heights, in one place."""
        return (self.roughness_nm or 0.0) ** 2 * np.exp(-abs(edges[:, None] - edges) / self.roughness_depth_nm)

    def kept_by(self, dot_nm: float) -> float:
        """The share of the variance that is left in the mean over a dot of this length, along one direction."""
        return 1 / math.sqrt(1 + 2 * (dot_nm / self.roughness_length_nm) ** 2)

    def drawn(self, edges: Array, x: Array, y: Array, rng: np.random.Generator) -> Array:
        """Each interface's heights on a mesh, with the axes x, y and interface.

        What is shorter than the mesh is left out: such a roughness gets a length that the mesh resolves, and an rms
        that keeps the strength of its long waves.
        """

        def along(points: Array) -> Array:
            length = max(self.roughness_length_nm, 1.5 * (points[1] - points[0]))
            return root(np.exp(-(((points[:, None] - points) / length) ** 2)) * self.roughness_length_nm / length)

        noise = rng.standard_normal((len(x), len(y), len(edges)))
        return np.einsum("xa,yb,ic,abc->xyi", along(x), along(y), root(self.between(edges)), noise, optimize=True)


def root(covariance: Array) -> Array:
    """The symmetric square root, along the last two axes. It is unique, so one seed gives one draw on any machine."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(values.clip(0))[..., None, :] @ vectors.mT
