"""Linear elasticity across a long structure, by quadratic finite elements. Lengths are in nm, from its centre.

Nothing stretches along the lines, so the problem is a plane one, and the cubic axes' shear is half the strain across
them. A film enters with the stress that it has as a blanket layer, and the thin well is taken as alloy.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.stressor.structure import (
    STRESSED_NM,
    TRENCH_NM,
    Stiffness,
    Structure,
    isotropic,
    of_the_crystal,
)

BUFFER_GE = 0.3
SMALLEST_BOX_NM, BOX_PER_WIDTH = 50_000.0, 25  # of the half that is solved
FINEST_NM, GROWTH = 1.0, 0.45  # an element's size at a corner, and how fast it grows with the distance from that
ACROSS_A_HALF = 12  # elements, at least

Where = Callable[[Array, Array], Array]


class Section(NamedTuple):
    """Where there is matter, where that is the film, and where it is stressed. The corners lie on `xs` and `zs`."""

    solid: Where
    film: Where
    stressed: Where
    xs: list[float]
    zs: list[float]


def section_of(structure: Structure) -> Section:
    half, height = structure.width_nm / 2, structure.height_nm
    if structure.shape == "ridge":

        def buffer(x: Array, z: Array) -> Array:
            return (z < -height) | ((z < 0) & ((abs(x) < half) | (abs(x) > half + TRENCH_NM)))

        def top(x: Array, z: Array) -> Array:
            return buffer(x, z) & (z > -STRESSED_NM)

        return Section(
            buffer, lambda x, z: np.zeros_like(z, bool), top, [half, half + TRENCH_NM], [-STRESSED_NM, -height, 0.0]
        )

    def film(x: Array, z: Array) -> Array:
        return (z > 0) & (z < height) & ((abs(x) > half) == (structure.shape == "window"))

    return Section(lambda x, z: (z < 0) | film(x, z), film, film, [half], [0.0, height])


def _graded(fixed: list[float], size_at: Callable[[float], float]) -> Array:
    """Points that include the fixed ones, with about the wanted size between neighbours."""
    points = [min(fixed)]
    for start, stop in pairwise(sorted(set(np.round(fixed, 3).tolist()))):
        steps = [start]
        while steps[-1] < stop:
            steps.append(steps[-1] + size_at(steps[-1]) / 8)
        count = max(round(len(steps) / 8), 1)
        reached = np.interp(stop, steps, range(len(steps)))
        points += [*np.interp(np.linspace(0, reached, count + 1)[1:-1], range(len(steps)), steps), stop]
    return np.array(points)


def _mesh(section: Section, depth_nm: float, fineness: float) -> Any:
    from skfem import MeshQuad

    half = section.xs[0]
    box = max(SMALLEST_BOX_NM, BOX_PER_WIDTH * 2 * half)
    corners = [z for z in section.zs if z != -STRESSED_NM]

    def size(at: float, near: list[float]) -> float:
        return (FINEST_NM + GROWTH * min(abs(at - corner) for corner in near)) / fineness

    def across(x: float) -> float:
        return min(size(x, section.xs), half / (ACROSS_A_HALF * fineness) + GROWTH * max(x - half, 0))

    xs, zs = (
        _graded([0.0, *section.xs, box], across),
        _graded([-box, -depth_nm, *section.zs], lambda z: size(z, corners)),
    )
    mesh = MeshQuad.init_tensor(xs, zs)
    return mesh.remove_elements(np.flatnonzero(~section.solid(*mesh.p[:, mesh.t].mean(axis=1))))


def displacement(
    section: Section, film: Stiffness, wafer: Stiffness, depth_nm: float, fineness: float = 1.0
) -> tuple[Array, Array]:
    """Places along the well, from the centre to the first gap in it, and how far a stress of 1 GPa moves each."""
    from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, LinearForm, condense, solve

    mesh = _mesh(section, depth_nm, fineness)
    basis = Basis(mesh, ElementVector(ElementQuad2()), intorder=4)
    middles = mesh.p[:, mesh.t].mean(axis=1)
    xx, xz, zz, sliding = np.where(section.film(*middles), np.array(film)[:, None], np.array(wafer)[:, None])[..., None]
    is_stressed = section.stressed(*middles)[:, None]

    @BilinearForm
    def energy(u: Any, v: Any, _: Any) -> Array:
        (ux_x, ux_z), (uz_x, uz_z) = u.grad
        (vx_x, vx_z), (vz_x, vz_z) = v.grad
        stretching = (xx * ux_x + xz * uz_z) * vx_x + (xz * ux_x + zz * uz_z) * vz_z
        return stretching + sliding * (ux_z + uz_x) * (vx_z + vz_x)

    @LinearForm
    def load(v: Any, _: Any) -> Array:
        return -v.grad[0, 0] * is_stressed

    (x, z), (sideways, upwards) = basis.doflocs, basis.split_indices()
    at_a_side, at_the_bottom = np.isclose(x, 0) | np.isclose(x, x.max()), np.isclose(z, z.min())
    held = np.append(sideways[at_a_side[sideways]], upwards[at_the_bottom[upwards]])
    moved = solve(*condense(energy.assemble(basis), load.assemble(basis), D=held))
    in_the_well = sideways[abs(z[sideways] + round(depth_nm, 3)) < 1e-6]
    in_the_well = in_the_well[np.argsort(x[in_the_well])]
    is_solid = section.solid((x[in_the_well][1:] + x[in_the_well][:-1]) / 2, np.array(-depth_nm + 1e-4))
    in_the_well = in_the_well[: 1 + int(np.append(is_solid, False).argmin())]
    return x[in_the_well], moved[in_the_well]


class Shears(NamedTuple):
    """The shear along the well, at these distances from the centre."""

    x_nm: Array
    shear: Array


@lru_cache(maxsize=32)
def shears_under(structure: Structure, fineness: float = 1.0) -> Shears:
    """Up to one width from the centre, or to the edge of a ridge. The middle half's end is among the places."""
    from scipy.interpolate import CubicSpline

    wafer = of_the_crystal(BUFFER_GE)
    film = isotropic(*structure.constants) if structure.constants else wafer
    x, moved = displacement(section_of(structure), film, wafer, structure.depth_nm, fineness)
    places = structure.width_nm * np.linspace(0, 1, 201)
    places = places[places <= x[-1] + 1e-6]
    odd = CubicSpline(np.append(-x[:0:-1], x), np.append(-moved[:0:-1], moved))
    return Shears(places, structure.stress * odd(places, 1) / 2)
