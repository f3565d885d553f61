"""One cell of real atoms, set against the averaged crystal that has the same number of Ge atoms in each plane.

The two share nearly all their noise. Both pairs of states are turned into the frame of the nominal pair, in which the
splitting is the complex number H22 − H11 + 2i H12.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic import spectrum
from wigglewell.physics.models.atomistic.bonds import AXIAL
from wigglewell.physics.models.atomistic.model import AtomisticSolution
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.tables import EDGE_GE, Coupling, tables_of
from wigglewell.physics.real_atoms.cell import Cell
from wigglewell.physics.real_atoms.counts import balanced_counts, sensitivities
from wigglewell.physics.real_atoms.eigenstates import lowest_pair
from wigglewell.physics.real_atoms.hamiltonian import ENDS, ORBITALS, hamiltonian
from wigglewell.physics.real_atoms.keating import ForceField, Relaxer, moved

FAINTEST = 1e-7  # planes at the ends that hold less of the electron are left out
# The search starts just below the states. Real Ge raises them less than averaged Ge does, by this much for pure Ge.
LOWERING_MEV, MARGIN_MEV = 90.0, 2.0


def in_frame(energies: Array, states: Array, frame: Array) -> complex:
    """The splitting in µeV, after the rotation that is nearest to the states' overlap with the frame."""
    left, _, right = np.linalg.svd(frame.T @ states)
    turn = left @ right
    matrix = turn * energies @ turn.T
    return 1e3 * complex(matrix[1, 1] - matrix[0, 0], 2 * matrix[0, 1])


class Bench:
    """All that the cells of one profile, in one device, have in common. A `sign` of −1 reverses the shear."""

    def __init__(self, nominal: AtomisticSolution, side: int) -> None:
        device = nominal.model.device
        self.field_mv_nm, self.shear, self.energy = device.field_mv_nm, device.strain.xy, nominal.energy
        self.tables = {sign: tables_of(replace(device.strain, xy=sign * self.shear)) for sign in (1, -1)}
        held = np.flatnonzero(nominal.pair.weights > FAINTEST)
        start, stop = max(int(held[0]), 1), min(int(held[-1]) + 1, len(nominal.pair.weights) - 1)
        self.planes = nominal.planes.part(start - 1, stop + 3)  # with the ENDS; the nominal stack has one at each end
        self.ge, self.cell = self.planes.ge.clip(0, 1), Cell(side, self.planes.parity)
        near = nominal.pair.vectors[:, spectrum.ORBITALS * start : spectrum.ORBITALS * stop]
        self.frame = self._averaged(self.planes, near, +1)
        self._nominal = {sign: self._averaged(self.planes, self.frame.vectors, sign) for sign in (1, -1)}

    @cached_property
    def relaxer(self) -> Relaxer:
        return Relaxer(self.cell, self.cell.bonds(self.tables[1].lattice, self.planes.z))

    @cached_property
    def _sensitivities(self) -> Array:
        tables = self.tables[1]
        band_edge = np.interp(self.ge, EDGE_GE, tables.conduction) - self.field_mv_nm * self.planes.z
        return sensitivities(band_edge, np.pi * tables.valley)

    @cached_property
    def coupling(self) -> Array:
        """By how much one more Ge atom in each plane moves the averaged crystal's complex splitting, in µeV."""
        inner = self.planes.part(1, len(self.ge) - 1)
        by_ge = Coupling.of(self.tables[1].assemble(inner, self.field_mv_nm), inner, self.frame.vectors).m
        return np.pad(1e3 * abs(by_ge), 1) / self.cell.per_plane

    def atoms(self, rng: np.random.Generator) -> Array:
        """A new cell's elements."""
        return self.cell.placed(balanced_counts(self.cell.per_plane * self.ge, self._sensitivities, rng), rng)

    def _averaged(self, planes: Planes, near: Array, sign: int) -> spectrum.Pair:
        band = self.tables[sign].assemble(planes.part(1, len(planes.z) - 1), self.field_mv_nm).band
        return spectrum.from_near(band, near) or spectrum.Ladder(band, self.energy).lowest_pair()

    def _in_frame(self, pair: spectrum.Pair) -> complex:
        return in_frame(pair.energies, pair.vectors.T, self.frame.vectors.T)

    def nominal(self, sign: int) -> complex:
        """The complex splitting of the profile itself."""
        return self._in_frame(self._nominal[sign])

    def _on_every_atom(self, pair: spectrum.Pair) -> Array:
        states = np.zeros((len(self.ge) - 2 * ENDS, self.cell.per_plane, ORBITALS, 2))
        states[:, :, AXIAL] = pair.vectors.T.reshape(-1, 1, spectrum.ORBITALS, 2) / self.cell.side
        return states.reshape(-1, 2)

    def _planes_with(self, ge: Array) -> Planes:
        """Under the electron, they lie as high as the nominal ones."""
        spacing = self.tables[1].lattice.spacing(ge)
        middles = spacing.cumsum() - spacing / 2
        return Planes(self.planes.first, middles + self.frame.weights @ (self.planes.z - middles)[ENDS:-ENDS], ge)

    def compare(self, elements: Array, sign: int = 1, relax: bool = True) -> Array:
        """The complex splitting of these atoms, and that of the averaged crystal."""
        cell, tables = self.cell, self.tables[sign]
        planes = self._planes_with(elements.reshape(-1, cell.per_plane).mean(1))
        averaged = self._averaged(planes, self.frame.vectors, sign)

        bonds, z = cell.bonds(tables.lattice, planes.z), np.repeat(planes.z, cell.per_plane)
        if relax:
            displacements = self.relaxer.displacements(ForceField(cell, elements), bonds)
            bonds, z = moved(cell, bonds, displacements), z + displacements[:, 2]
        matrix = hamiltonian(cell, elements, bonds, potential=-tables.zero - self.field_mv_nm * z)
        ge_under_the_electron = averaged.weights @ planes.ge[ENDS:-ENDS]
        shift = averaged.energies[0] - MARGIN_MEV - LOWERING_MEV * ge_under_the_electron
        energies, states = lowest_pair(matrix, cell.per_plane, self._on_every_atom(averaged), shift)
        return np.array([in_frame(energies, states, self._on_every_atom(self.frame)), self._in_frame(averaged)])
