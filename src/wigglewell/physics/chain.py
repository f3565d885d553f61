"""The atomistic model with one orbital for each plane. It is quick enough to rank recipes, and it judges none.

With the Ge fraction x_n and the height z_n of plane n, and with x̄ for the mean of two planes,

    H[n, n]     = ε(x_n) − F z_n + the fourth difference of g(x_n),
    H[n, n + j] = t_j(x̄) for j from 1 to 4, and H[n, n + 1] also has (−1)^n · shear · s(x̄).

A bulk chain has the band E(θ) = ε + 2 Σ t_j cos jθ. All parameters follow from the full model's bulk, so none is
fitted to a well. The term g makes one plane's Ge couple the two valleys as it does in the full model.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from wigglewell.physics import compiled
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.models.atomistic.planes import Lattice, Planes
from wigglewell.physics.models.atomistic.tables import Coupling, Tables

ALLOYS = np.linspace(0, 0.6, 5)  # through which each parameter's cubic is laid
ORDERS = np.arange(5)  # of ε and the hops
PROBING_SHEAR, PROBING_ANGLE = 1e-4, 2e-3
BARRIER_NM = 4.5  # of 30 % of Ge, after which the chain ends. The electron reaches further into a leaner one


def _conduction(tables: Tables, angles: Array) -> tuple[Array, Array]:
    """Return the two lowest conduction bands of each alloy at its own θ, and the lower one's state on two planes."""
    energies, states = np.linalg.eigh(tables.bulk_cells(ALLOYS, 2 * angles / np.pi))
    return energies[..., 2:4] - tables.zero, states[..., 2]


def _valleys(tables: Tables) -> tuple[Array, Array]:
    """Return θ0 and E″(θ0), by Newton's steps."""
    angles = np.full(len(ALLOYS), tables.valley * np.pi / 2)
    for _ in range(3):
        below, here, above = _conduction(tables, angles + PROBING_ANGLE * np.array([[-1], [0], [1]]))[0][..., 0]
        bends = (below - 2 * here + above) / PROBING_ANGLE**2
        angles = angles - (above - below) / (2 * PROBING_ANGLE) / bends
    return angles, bends


def _between_the_valleys(tables: Tables, ge: float, angle: float, state: Array) -> float:
    """Return the element of one plane's Ge between the Bloch wave and its conjugate."""
    planes = Planes(-1, tables.lattice.spacing(ge) * np.arange(8), np.full(8, ge))
    wave = math.sqrt(2) * np.outer(np.exp(-2j * angle * np.arange(3)), state).ravel()
    return float(abs(Coupling.of(tables.assemble(planes, 0.0), planes, np.array([wave.real, wave.imag])).m[3]))


@lru_cache(maxsize=64)
def cubics_on(parallel_nm: float) -> Array:
    """Return the cubics in x of ε, t_1 to t_4, s and g in meV, and that of a plane's thickness in nm.

    Five conditions fix the band: E, E′ = 0 and E″ at the valley θ0, E at the zone's edge π/2, and E at π − θ0.
    """
    tables, edge = Tables(Lattice(parallel_nm, 0.0)), np.full(len(ALLOYS), np.pi / 2)
    angles, bends = _valleys(tables)
    (at_the_valley, states), at_the_edge = _conduction(tables, angles), _conduction(tables, edge)[0]
    turns, twice = np.outer(angles, ORDERS), np.where(ORDERS, 2, 1)
    conditions = [np.cos(turns), ORDERS * np.sin(turns), -(ORDERS**2) * np.cos(turns), np.cos(np.outer(edge, ORDERS))]
    conditions.append((-1) ** ORDERS * np.cos(turns))
    wanted = np.column_stack([at_the_valley[:, 0], 0 * bends, bends, at_the_edge[:, 0], at_the_valley[:, 1]])
    hops = np.linalg.solve(twice * np.stack(conditions, axis=1), wanted[..., None])[..., 0]

    gaps = np.diff(_conduction(Tables(Lattice(parallel_nm, PROBING_SHEAR)), edge)[0])[:, 0]
    within = polynomial.polyval(ALLOYS, polynomial.polyder(polynomial.polyfit(ALLOYS, at_the_valley[:, 0], 3)))
    between = np.array([_between_the_valleys(tables, *one) for one in zip(ALLOYS, angles, states, strict=True)])
    slopes_of_g = (between - within) / (2 * np.cos(2 * angles) - 2) ** 2
    return np.array(
        [
            *polynomial.polyfit(ALLOYS, hops, 3).T,
            polynomial.polyfit(ALLOYS, -gaps / (4 * PROBING_SHEAR), 3),
            polynomial.polyint(polynomial.polyfit(ALLOYS, slopes_of_g, 2)),
            polynomial.polyfit(ALLOYS, tables.lattice.spacing(ALLOYS), 3),
        ]
    )


class Chains(NamedTuple):
    """The first three have the axes run and scenario, in meV. The others are those of the last chain."""

    gap: Array
    disorder: Array  # the sum that is 2Nσ², with N atoms of a plane under the dot
    upper_level: Array
    z: Array
    weights: Array
    band: Array

    def has_a_state_within(self, energy_mev: float) -> bool:
        return compiled.states_below(self.band, self.upper_level[-1, -1] + energy_mev, np.empty_like(self.band), 3) > 2


@lru_cache(maxsize=256)
def _first_vectors(half_count: int) -> Array:
    """Both valleys, under a bell that fills the chain."""
    numbers = np.arange(-half_count, half_count + 1)
    wave = np.cos(np.pi / 2 * numbers / (half_count + 1)) ** 2 * np.exp(0.42j * np.pi * numbers)
    return np.pad(np.column_stack([wave.real, wave.imag]), [(0, ORDERS[-1]), (0, 0)])


def solved_chains(
    cubics: Array, runs: Array, levels: Sequence[float] | Array, responses: Array, step: float, scenarios: Array
) -> Chains:
    """`compiled/chain.py` says what the arrays hold."""
    reach = max(-runs[0, 0], runs[0, -1]) + BARRIER_NM * math.sqrt(0.3 / max(min(levels[0], levels[-1], 0.3), 0.05))
    vectors = _first_vectors(math.ceil(reach / MONOLAYER)).copy()
    found, (z, _), band = compiled.solve_chains(cubics, runs, np.array(levels), responses, step, scenarios, vectors)
    return Chains(found[0], found[1], found[2], z, (vectors[: len(z)] ** 2).sum(axis=1) / 2, band)
