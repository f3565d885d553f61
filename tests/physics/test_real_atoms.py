"""One cell of real atoms, and the estimates that are made from many."""

import authors
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.sparse.linalg import eigsh

from wigglewell import Device, Strain, Well
from wigglewell.physics.models.atomistic.bonds import LENGTHS, hopping, hopping_between, on_site
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.atomistic.planes import Lattice
from wigglewell.physics.real_atoms.cell import Cell
from wigglewell.physics.real_atoms.comparison import Bench
from wigglewell.physics.real_atoms.counts import balanced_counts
from wigglewell.physics.real_atoms.eigenstates import lowest_pair
from wigglewell.physics.real_atoms.estimate import excess_at, jackknife, rms_ratio
from wigglewell.physics.real_atoms.hamiltonian import ENDS, hamiltonian
from wigglewell.physics.real_atoms.keating import ForceField, Relaxer, moved

ELASTIC_GPA = [(165.8, 63.9), (131.8, 48.3)]  # C11 and C12 of Si and Ge, as the averaged model has them
KLEINMAN = [0.557, 0.536]


def crystal(planes, element=0, shear=0.0, side=3):
    constant = 4 * LENGTHS[element, element] / 3**0.5
    cell = Cell(side, 1 - 2 * (np.arange(planes) % 2))
    return cell, cell.bonds(Lattice(constant, shear), constant / 4 * np.arange(planes)), constant


def alloy(seed):
    cell, bonds, _ = crystal(9)
    rng = np.random.default_rng(seed)
    elements = rng.integers(2, size=len(bonds))
    return cell, elements, moved(cell, bonds, 0.005 * rng.normal(size=(len(bonds), 3))), rng


@given(st.integers(0, 99))
def test_the_forces_against_finite_differences(seed):
    cell, elements, bonds, rng = alloy(seed)
    field, step = ForceField(cell, elements), 1e-6 * rng.normal(size=(len(bonds), 3))
    up, down = (field.energy(moved(cell, bonds, sign * step)) for sign in (1, -1))
    assert (field.gradient(bonds) * step).sum() == pytest.approx((up - down) / 2, rel=1e-5)


@pytest.mark.parametrize("element", [0, 1], ids=["Si", "Ge"])
def test_the_elastic_constants_and_kleinmans_parameter(element):
    def energy_density(*strain):
        """In GPa, of the planes that a taller stack has more."""
        (_, _, constant), energies = crystal(2, element), []
        for planes in (6, 10):
            cell, bonds, _ = crystal(planes, element)
            energies.append(ForceField(cell, np.full(len(bonds), element)).energy(bonds * (1 + np.array(strain))))
        return (energies[1] - energies[0]) / (4 * 9 * constant**3 / 8)

    e = 1e-4
    c11 = 2 * energy_density(0, 0, e) / e**2
    assert (c11, energy_density(e, e, 0) / e**2 - c11) == pytest.approx(ELASTIC_GPA[element], rel=0.005)

    cell, bonds, constant = crystal(20, element, shear=e)
    displacements = Relaxer(cell, bonds).displacements(ForceField(cell, np.full(len(bonds), element)), bonds * 1.0)
    rises = moved(cell, bonds, displacements)[[10 * 9, 11 * 9], 0, 2] / (constant / 4)
    assert (rises[1] - rises[0]) / (4 * e) == pytest.approx(KLEINMAN[element], abs=0.003)


def test_an_alloy_comes_to_rest():
    cell, elements, bonds, _ = alloy(0)
    field = ForceField(cell, elements)
    rested = moved(cell, bonds, Relaxer(cell, crystal(9)[1]).displacements(field, bonds))
    assert abs(field.gradient(rested)).max() < 1e-3 * abs(field.gradient(bonds)).max()


def test_each_block_is_that_of_its_own_bonds():
    cell, elements, bonds, _ = alloy(1)
    matrix = hamiltonian(cell, elements, bonds, np.zeros(len(bonds))).toarray()
    assert matrix == pytest.approx(matrix.T)
    blocks, first, atom = matrix.reshape(45, 10, 45, 10), 9 * ENDS, 40
    assert blocks[atom - first, :, atom - first] == pytest.approx(
        on_site(bonds[atom])[:, elements[atom]].sum(0), abs=1e-6
    )
    others = cell.neighbours[atom]
    expected = hopping(bonds[atom])[np.arange(4), elements[atom], elements[others]]
    assert blocks[atom - first, :, others - first] == pytest.approx(expected, abs=1e-6)
    assert hopping_between(bonds[atom], elements[[atom] * 4], elements[others]) == pytest.approx(expected, abs=1e-6)


def bench_of(profile, shear=0.001, side=3):
    device = Device(strain=Strain(xy=shear))
    return Bench(AtomisticModel.alone(profile.grid, device).solve(profile.ge), side)


@pytest.mark.parametrize("shear", [0, 0.002])
def test_pure_planes_that_are_not_relaxed_are_the_averaged_crystal(shear):
    bench = bench_of(Well(width_ml=40).filled(0), shear)
    is_ge = (bench.ge > 0.1) & (np.arange(len(bench.ge)) % 3 == 0)
    real, averaged = bench.compare(np.repeat(is_ge, 9).astype(int), relax=False)
    assert abs(averaged) > 100 and real == pytest.approx(averaged, rel=1e-5)


def test_the_pair_is_that_of_scipys_eigensolver(monkeypatch):
    def checked(matrix, per_plane, start, shift):
        energies, states = lowest_pair(matrix, per_plane, start, shift)
        lowest = np.sort(eigsh(matrix.tocsc(), 4, sigma=shift - 60, which="LA", v0=start[:, 0])[0])[:2]
        assert energies == pytest.approx(lowest, abs=1e-4)
        return energies, states

    monkeypatch.setattr("wigglewell.physics.real_atoms.comparison.lowest_pair", checked)
    bench, rng = bench_of(authors.case("wiggle")[0]), np.random.default_rng(0)
    real, averaged = bench.compare(bench.atoms(rng))
    assert abs(real - averaged) < 0.5 * abs(averaged)


def test_balanced_counts_keep_each_planes_mean_and_scatter_little():
    rng = np.random.default_rng(0)
    expected, rows = 3 * rng.random(40) ** 3, rng.uniform(-1, 1, (3, 40))
    misses = np.array([balanced_counts(expected, rows, rng) for _ in range(400)]) - expected
    variances = expected % 1 * (1 - expected % 1)
    assert abs(misses).max() < 1 and abs(misses.mean(0)).max() < 3.5 * 0.5 / 400**0.5
    assert (misses @ rows.T).var() < 0.15 * np.mean(rows**2 @ variances)


def test_the_stated_errors_are_the_scatter_of_repeats():
    rng, scores = np.random.default_rng(0), []
    for _ in range(200):
        noise, own = rng.normal(size=(2, 24, 2)) @ [1, 1j]
        draws = np.column_stack([1.1 * noise + 0.1 * own, noise])
        ratio, of_ratio = jackknife(rms_ratio, draws)
        excess, of_excess = jackknife(lambda rows: excess_at(5, rows), draws + np.array([5.2, 5]))
        scores.append(((ratio - np.hypot(1.1, 0.1)) / of_ratio, (excess.real - 0.2) / of_excess))
    assert np.mean(scores, axis=0) == pytest.approx(0, abs=0.22)
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.15)
