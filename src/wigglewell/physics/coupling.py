"""Older names of what `physics.models` holds, for programs that import them."""

from wigglewell.physics.bands import Bands
from wigglewell.physics.models import base
from wigglewell.physics.models.base import Solution as Coupling
from wigglewell.physics.models.bloch import Weights, weights
from wigglewell.physics.models.local import LocalModel, LocalSolution as LocalCoupling

__all__ = ["Coupling", "LocalCoupling", "LocalModel", "Weights", "dot_length", "weights"]


def dot_length(bands: Bands, orbital_energy_mev: float) -> float:
    return base.dot_length(bands.mass_t, orbital_energy_mev)
