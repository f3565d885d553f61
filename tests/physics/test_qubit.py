"""The g-factor and the spin-valley coupling, against the prototype and against solutions in full."""

import csv
import json
import math
from itertools import product

import numpy as np
import paper
import pytest
from hypothesis import given, strategies as st
from real_wells import WELLS
from running import ROOT
from scipy import constants, sparse, special
from scipy.sparse.linalg import eigsh

import wigglewell as ww
from wigglewell.physics.models.atomistic import zeeman
from wigglewell.physics.models.atomistic.bonds import hopping
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.atomistic.qubit import frequency_spread_MHz, mean_spin_valley_neV

THIN = ROOT / "config/recipes/thin_well.csv"
MAGNETON = 1e3 * constants.value("Bohr magneton in eV/T")


def solved(source, field=5.0, shear=0.001):
    return paper.evaluate(source, ww.Device(field, strain=ww.Strain(xy=shear)), model="atomistic").in_model("atomistic")


@pytest.mark.parametrize("row", list(csv.DictReader((ROOT / "tests/data/qubit.csv").read_text().splitlines())))
def test_against_the_prototype(row):
    state = solved(WELLS.get(row["profile"].split()[0], THIN), float(row["field_mv_nm"]), float(row["shear"]))
    assert state.g_mean == pytest.approx(float(row["g_mean"]), abs=5e-5)
    expected = [float(row[key]) for key in ("g_shear", "g_valley", "mean_spin_valley_neV")]
    assert [state.g_shear, state.g_valley, state.spin_valley_neV] == pytest.approx(expected, rel=0.03, abs=1e-7)


def test_without_spin_orbit_coupling_the_electron_is_free():
    state = solved(THIN)
    found = zeeman.g_factor(state.links, state.pair, 5.0, spin_orbit=0.0)
    assert found == pytest.approx((-constants.value("electron g factor"), 0, 0, 0), abs=1e-9)


def test_the_part_from_shear_is_odd_in_it():
    forward, none, backward = (solved(THIN, shear=shear) for shear in (0.001, 0.0, -0.001))
    assert abs(none.g_shear) < 1e-6 and backward.g_shear == pytest.approx(-forward.g_shear, rel=0.01)
    assert backward.g_mean == pytest.approx(forward.g_mean, abs=1e-5)


def test_the_angular_momentum_has_its_algebra():
    x, y, z = zeeman.L
    assert np.allclose(x @ y - y @ x, 1j * z) and np.allclose(
        x @ x + y @ y + z @ z, np.diag([0] * 2 + [2] * 3 + [6] * 5)
    )


@pytest.mark.parametrize("degrees", [0, 45, 110])
def test_against_a_solve_at_a_finite_field(degrees):
    """Each bond gets its whole Peierls phase, along both x and y."""
    state, tesla = solved(THIN), 0.2
    planes, field = (
        state.planes,
        tesla * np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0]),
    )
    heights = (planes.z[1:] + planes.z[:-1]) / 2 - state.pair.weights @ planes.z[1:-1]
    wave = 1e-18 * constants.e / constants.hbar * heights[:, None] * [field[1], -field[0], 0]
    chances, change = np.column_stack([1 - planes.ge, planes.ge]), 0
    for bond in state.model.tables.lattice.bonds(planes.parity[:-1], np.diff(planes.z)):
        hops = np.einsum("ne,nf,nefab->nab", chances[:-1], chances[1:], hopping(bond))
        change = change + hops * np.expm1(1j * (wave * bond).sum(1))[:, None, None]
    upper = sparse.block_diag([np.kron(hop, np.eye(2)) for hop in change[1:-1]], format="coo")
    matrix = zeeman.hamiltonian(state.links, 5.0)
    upper = sparse.coo_array((upper.data, (upper.row, upper.col + 20)), matrix.shape)
    orbital, spin = np.tensordot(field, zeeman.L, 1), np.tensordot(field, zeeman.PAULI, 1)
    atom = MAGNETON * (np.kron(orbital, np.eye(2)) + 1.00115965 * np.kron(np.eye(10), spin))
    matrix = matrix + upper + upper.conj().T + sparse.kron(sparse.eye_array(len(planes.z) - 2), atom)
    levels = np.sort(eigsh(matrix.tocsc(), 4, sigma=state.energy, v0=np.ones(matrix.shape[0]))[0])
    g, sine = state.g_factor, math.sin(math.radians(2 * degrees))
    expected = [g.mean + g.shear * sine + sign * (g.valley * sine + g.valley_at_any_angle).real for sign in (-1, 1)]
    assert np.diff(levels)[::2] / (MAGNETON * tesla) == pytest.approx(expected, abs=4e-5)


@given(st.floats(0, 12), st.floats(0, 2 * math.pi), st.floats(0, 180))
def test_the_spread_of_frequencies_against_random_dots(t, direction, degrees):
    phases = np.angle(t + np.random.default_rng(0).standard_normal(400_000).view(complex))
    g = 0.003 * np.cos(phases - direction) * math.sin(math.radians(2 * degrees))
    expected = 2 * 1e-6 * constants.value("Bohr magneton in Hz/T") * g.std()
    statistics = ww.Statistics(magnetic_field_t=2, magnetic_angle_deg=degrees)
    found = frequency_spread_MHz(0.003 * np.exp(1j * direction), ww.Splitting(100 * t, 100.0), statistics)
    assert found == pytest.approx(expected, rel=0.02, abs=1e-9)


@pytest.mark.parametrize("second_mev", [3.0, 5.0])
def test_the_coupling_against_dots_that_are_solved_in_full(second_mev):
    """21 orbital states in white noise, with both valleys and spins. At the hot spot, B along z leaves a gap of 2γ."""
    sigma, beta, rng = 100.0, 30.0, np.random.default_rng(1)
    model = AtomisticModel.alone(ww.Well().grid, ww.Device(orbital_energy_y_mev=second_mev))
    lengths = [math.sqrt(76.2 / (0.197 * mev)) for mev in (3.0, second_mev)]
    nx, ny = np.array([pair for pair in product(range(6), repeat=2) if sum(pair) < 6]).T
    u = np.linspace(-5, 5, 31)
    waves = np.array([special.eval_hermite(n, u) * np.exp(-(u**2) / 2) for n in range(6)])
    waves /= np.linalg.norm(waves, axis=1, keepdims=True)
    states = (waves[nx, :, None] * waves[ny, None]).reshape(len(nx), -1)
    lowering = np.diag(np.sqrt(np.arange(1, 6)), 1)
    k = 1j * (lowering.T - lowering) / math.sqrt(2)
    k_x, k_y = (
        k[np.ix_(nx, nx)] * (ny[:, None] == ny) / lengths[0],
        k[np.ix_(ny, ny)] * (nx[:, None] == nx) / lengths[1],
    )
    x, y, z = zeeman.PAULI
    spin_orbit = beta * (np.kron(np.kron(k_x, x), x) - np.kron(np.kron(k_y, x), y))
    gaps = []
    for _ in range(700):
        noise = rng.standard_normal((2, states.shape[1])) * sigma / 2 / np.linalg.norm(states[0] ** 2)
        spinless = np.kron(np.diag(3e3 * nx + 1e3 * second_mev * ny), np.eye(2))
        spinless = spinless + sum(
            np.kron(states * part @ states.T, axis) for part, axis in zip(noise, (x, y), strict=True)
        )
        low, high = np.linalg.eigvalsh(spinless)[:2]
        whole = np.kron(spinless, np.eye(2)) + spin_orbit + np.kron(np.eye(len(spinless)), (high - low) / 2 * z)
        gaps.append(np.diff(np.linalg.eigvalsh(whole))[1])
    assert 1e3 * np.mean(gaps) / 2 == pytest.approx(mean_spin_valley_neV(beta, sigma, model), rel=0.06)


def test_the_brief_table_does_without_the_g_factor_and_the_json_has_it(capsys, monkeypatch):
    assert paper.main(["evaluate", str(THIN), "--json", "--magnetic-field", "0.5", "--magnetic-angle", "15"]) == 0
    record, found = json.loads(capsys.readouterr().out), paper.evaluate(THIN)
    assert record["frequency_spread_MHz"] == pytest.approx(found.frequency_spread_MHz / 4)
    assert [record[key] for key in ("g_mean", "spin_valley_neV")] == [found.g_mean, found.spin_valley_neV]
    monkeypatch.setattr(zeeman, "g_factor", None)
    assert paper.main(["evaluate", str(THIN)]) == 0


def test_an_objective_can_lower_the_coupling_but_is_told_that_g_has_no_derivatives():
    small = {"model": "atomistic", "well": ww.Well(30), "optimizer": ww.Optimizer(starts=1, iterations=25)}
    free = paper.optimize(lambda s: 1000 / s.nu_ueV, **small)
    held = paper.optimize(lambda s: ww.subject_to(1000 / s.nu_ueV, s.spin_valley_neV / 300), **small)
    assert free.spin_valley_neV > 400 and held.spin_valley_neV.item() == pytest.approx(300, rel=0.02)
    for name in ("g_valley", "frequency_spread_MHz"):
        with pytest.raises(ww.WigglewellError, match=f"{name} has no derivatives"):
            paper.optimize(lambda s, name=name: getattr(s, name) / s.nu_ueV, **small)
