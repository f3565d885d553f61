"""The dot in three dimensions: a square of columns under the gates' parabola.

Each column is a stack of averaged planes with its own heights, and keeps its lowest states. Neighbours couple through
an effective mass and the overlaps of those states, so no phase has to be chosen. The alloy adds a random matrix to each
column, and is solved among the dot's lowest states without it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models.atomistic.model import AtomisticModel, AtomisticSolution
from wigglewell.physics.models.atomistic.spectrum import ORBITALS, Ladder
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rough.heights import Roughness, root
from wigglewell.physics.stack import THINNEST_NM, Stack, resolving
from wigglewell.physics.well import Profile

SECOND_DERIVATIVE = (-5 / 2, 4 / 3, -1 / 12)  # to fourth order, by the distance in columns
ALLOYS = 48  # in each landscape
DOT_STATES = 40


class Mesh(NamedTuple):
    """`spacing` is in lengths of the dot. `states` are kept in each column."""

    columns: int = 16
    spacing: float = 0.44
    states: int = 2


class LocalStates(NamedTuple):
    """`vectors` cover the whole stack. `noise` turns standard normal numbers into the alloy's matrix, for one atom."""

    energies: Array
    vectors: Array
    noise: Array


class Dots(NamedTuple):
    """One landscape. For each alloy in it, the lowest excitation and the place of the dot's centre in nm."""

    excitations_ueV: Array
    centres_nm: Array
    level_meV: Array  # of each column, above their mean


@dataclass(frozen=True, eq=False)
class Wafer:
    """It holds no results, so it can be sent to another process. Without a `stack`, every column is the `crystal`."""

    crystal: Profile
    stack: Stack | None
    growth: Growth
    device: Device
    roughness: Roughness
    seed: int = 0
    mesh: Mesh = Mesh()

    def __getstate__(self) -> dict:
        return {name: value for name, value in vars(self).items() if name in self.__dataclass_fields__}

    @cached_property
    def _model(self) -> AtomisticModel:
        grid = resolving(self.crystal.grid, self.growth) if self.stack else self.crystal.grid
        return AtomisticModel.alone(grid, self.device)

    @cached_property
    def axes(self) -> list[Array]:
        """The columns' places along x and along y."""
        steps = self.mesh.spacing * (np.arange(self.mesh.columns) - (self.mesh.columns - 1) / 2)
        return [dot_length(MASS_T, energy) * steps for energy in self.device.orbital_energies]

    def _column(self, state: AtomisticSolution) -> LocalStates:
        energies, vectors = list(state.pair.energies), list(state.pair.vectors)
        ladder = Ladder(state.band, energies[1])
        for number in range(3, self.mesh.states + 1):
            energy, vector = ladder.state(number, 1e-3)
            energies.append(energy)
            vectors.append(vector)
        by_ge, ge = state.response.between(np.array(vectors)).reshape(len(vectors) ** 2, -1), state.planes.ge.clip(0, 1)
        whole = np.zeros((len(vectors), ORBITALS * len(state.whole.z)))
        start = ORBITALS * (state.planes.first + 1 - state.whole.first)
        whole[:, start : start + len(vectors[0])] = vectors
        return LocalStates(np.array(energies), whole, root(by_ge * (ge * (1 - ge)) @ by_ge.T))

    def _columns(self, heights: Array | None) -> Iterator[LocalStates]:
        """An interface cannot pass the next one."""
        model, state = self._model, None
        if heights is None or self.stack is None:
            flat = self.stack.crystal(model.grid, self.growth) if self.stack else self.crystal
            yield from [self._column(model.solve(flat.ge))] * self.mesh.columns**2
            return
        room = THINNEST_NM * np.arange(len(self.stack.edges))
        for moved in heights.reshape(-1, len(room)):
            stack = replace(self.stack, edges=np.maximum.accumulate(self.stack.edges + moved - room) + room)
            yield self._column(state := model.solve(stack.crystal(model.grid, self.growth).ge, state))

    def _sideways(self) -> Array:
        """The kinetic energy and the gates' parabola, from column to column."""
        size, parts = self.mesh.columns, []
        bend = sum(weight * np.eye(size, k=k) for d, weight in enumerate(SECOND_DERIVATIVE) for k in {d, -d})
        for x, energy in zip(self.axes, self.device.orbital_energies, strict=True):
            parabola = energy / 2 * (x / dot_length(MASS_T, energy)) ** 2
            parts.append(np.diag(parabola) - HBAR2_2M0 / MASS_T * bend / (x[1] - x[0]) ** 2)
        return np.kron(parts[0], np.eye(size)) + np.kron(np.eye(size), parts[1])

    def in_landscape(self, heights: Array | None, rng: np.random.Generator, alloys: int = ALLOYS) -> Dots:
        """`heights` have the axes x, y and interface."""
        energies, vectors, noise = map(np.array, zip(*self._columns(heights), strict=True))
        count, kept = energies.shape
        flat = vectors.reshape(count * kept, -1)
        hamiltonian = np.kron(self._sideways(), np.ones((kept, kept))) * (flat @ flat.T) + np.diag(energies.ravel())
        levels, states = eigh(hamiltonian, subset_by_index=(0, DOT_STATES * kept // 2 - 1), check_finite=False)

        area = math.prod(x[1] - x[0] for x in self.axes)
        atoms = 2 * area / self._model.tables.lattice.parallel_nm**2  # of one plane, in one column
        places = np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1).reshape(count, 2)
        excitations, centres = [], []
        for _ in range(alloys):
            matrices = (noise @ rng.standard_normal((count, kept**2, 1))).reshape(count, kept, kept) / math.sqrt(atoms)
            alloy = states.T @ (matrices @ states.reshape(count, kept, -1)).reshape(states.shape)
            lowest, mixed = eigh(np.diag(levels) + alloy, subset_by_index=(0, 1), check_finite=False)
            excitations.append(1e3 * (lowest[1] - lowest[0]))
            centres.append(((states @ mixed[:, 0]) ** 2).reshape(count, kept).sum(axis=1) @ places)
        level = energies[:, :2].mean(axis=1).reshape(self.mesh.columns, -1)
        return Dots(np.array(excitations), np.array(centres), level - level.mean())

    def dots(self, number: int) -> Dots:
        """Each landscape has its own seed, so the result does not depend on who solves which."""
        rng = np.random.default_rng([self.seed, number])
        if not (self.stack and self.roughness.roughness_nm):
            return self.in_landscape(None, rng)
        x, y = self.axes
        return self.in_landscape(self.roughness.drawn(self.stack.edges, x, y, rng), rng)
