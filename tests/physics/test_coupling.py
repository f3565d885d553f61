from dataclasses import replace

import authors
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from wigglewell.physics.constants import HBAR2_2M0
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.local import LocalModel
from wigglewell.physics.shapes import Shape
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Well


def solve(profile, device):
    model = LocalModel(profile.grid, compute_bands(device.strain), device)
    return model, model.solve(profile.ge)


def assert_close(state, nu, sigma):
    assert (state.splitting.nu_ueV, state.splitting.sigma_ueV) == pytest.approx((nu, sigma), rel=3e-3, abs=0.05)


@pytest.mark.parametrize("name", authors.FORWARD.index.drop("plain_sharp"))
def test_forward_cases(name):
    row = authors.FORWARD.loc[name]
    profile, device = authors.case(name)
    model, state = solve(profile, device)
    assert_close(state, row.nu_ueV, row.sigma_ueV)
    assert state.energy == pytest.approx(row.e0_meV, abs=0.03)
    assert 1e3 * state.delta == pytest.approx(complex(row.re_delta_ueV, row.im_delta_ueV), rel=3e-3, abs=0.05)
    assert 1e6 * abs(model.pseudo_covariance(state, profile.ge)) == pytest.approx(row.abs_c_ueV2, rel=0.02)


def test_sharp_well_is_converged():
    """The authors' grid gives 126.2 µeV. Cell averages converge to 128.9."""
    for step in (0.03, 0.002):
        state = solve(Well(75, 0, 0, max_step_nm=step).filled(0), Device())[1]
        assert state.splitting.nu_ueV == pytest.approx(128.9, rel=3e-3)


@pytest.mark.parametrize("name", authors.DESIGNS.index)
def test_the_authors_designs(name):
    row = authors.DESIGNS.loc[name]
    assert_close(solve(authors.design(name), Device())[1], row.nu_ueV, row.sigma_ueV)


@pytest.mark.parametrize("name", ["b_reliable", "ge_spike", "conventional_wiggle"])
def test_the_authors_field_sweeps(name):
    profile = authors.case("wiggle")[0] if name == "conventional_wiggle" else authors.design(name)
    for row in authors.FIELD_SWEEP.query("design == @name").itertuples():
        assert_close(solve(profile, Device(row.field_mv_nm))[1], row.nu_ueV, row.sigma_ueV)


@given(field=st.floats(-12, 12), at=st.floats(-4, 4), lower=st.floats(0.2, 0.8))
def test_mirroring_profile_and_field_conjugates_delta(bands, field, at, lower):
    profile = Shape(spike_height=0.1, spike_z_nm=at).profile(Well(lower_interface_nm=lower), bands.k1)
    state = solve(profile, Device(field))[1]
    mirrored = solve(replace(profile, ge=profile.ge[::-1]), Device(-field))[1]
    assert mirrored.delta == pytest.approx(state.delta.conjugate(), abs=1e-9)
    assert mirrored.gamma == pytest.approx(state.gamma, rel=1e-7)


def test_where_the_papers_wiggle_amplitude_comes_from(bands):
    """A = 0.0764 follows from cos² and a budget that applies Ξ once more than the paper's equation."""
    well = Well()
    assert Shape(wiggle_budget=0.05).amplitude(well, bands.k1) == pytest.approx(0.07367, abs=1e-5)
    assert Shape(wiggle_budget=0.05, wiggle_phase_deg=90).amplitude(well, bands.k1) == pytest.approx(0.07469, abs=1e-5)
    twice = well.budget_weights @ (well.indicator**2 * np.cos(bands.k1 * well.grid.z) ** 2)
    assert (0.05 - well.budget_weights @ well.base) / twice == pytest.approx(0.07637, abs=1e-5)


def lateral_lengths(bands, device):
    return np.sqrt(2 * HBAR2_2M0 / (bands.mass_t * np.array(device.orbital_energies)))


def bloch_product(bands, points):
    """e^(−2i k0 z) u₊* u₋ at points in space, from C2 alone."""
    phases = np.exp(-1j * np.outer(points @ bands.g0, bands.n))
    return np.exp(-2j * bands.k0 * points[:, 2]) * (phases @ bands.c2)


def test_elliptical_dot_and_tilted_lattice_against_quadrature_in_three_dimensions():
    device = Device(5, 2.0, 5.0, strain=Strain(xz=0.004, yz=-0.006))
    bands = compute_bands(device.strain)
    profile = Shape(wiggle_amplitude=0.08).profile(Well(), bands.k1)
    state = solve(profile, device)[1]
    (lx, ly), z = lateral_lengths(bands, device), profile.grid.z
    nodes, weights = np.polynomial.hermite.hermgauss(16)
    delta = gamma = 0
    for u, wu in zip(nodes, weights, strict=True):
        for v, wv in zip(nodes, weights, strict=True):
            points = np.column_stack([np.full_like(z, u * lx), np.full_like(z, v * ly), z])
            potential = state.potential + (2.0 * u**2 + 5.0 * v**2) / 2
            delta += wu * wv / np.pi * (bloch_product(bands, points) * potential) @ state.density
            points[:, :2] /= np.sqrt(2)
            alloy = profile.ge * (1 - profile.ge) * state.density**2 / profile.grid.step
            gamma += wu * wv / (2 * np.pi**2 * lx * ly) * abs(bloch_product(bands, points)) ** 2 @ alloy
    assert state.delta == pytest.approx(delta, rel=1e-5)
    assert state.gamma == pytest.approx(500**2 * bands.atomic_volume * gamma, rel=1e-5)


def test_disorder_against_a_monte_carlo_of_random_atoms():
    """Atoms are spread evenly in z, as Γ assumes. Strong shear makes C large enough to measure."""
    device = Device(5, 40.0, 80.0, strain=Strain(xy=0.01))
    bands = compute_bands(device.strain)
    profile = Shape(wiggle_amplitude=0.1, wiggle_q=4 * bands.k1 / (2 * np.pi / 0.543)).profile(Well(30), bands.k1)
    model, state = solve(profile, device)
    rng, lengths, z = np.random.default_rng(1), lateral_lengths(bands, device), profile.grid.z
    half = np.array([*(2.2 * lengths), 3.5])
    sites = int(np.prod(2 * half) / bands.atomic_volume)
    points = (2 * stats.qmc.Halton(3, seed=1).random(sites) - 1) * half
    chance = np.interp(points[:, 2], z, profile.ge)
    density = np.interp(points[:, 2], z, state.density) / profile.grid.step
    density *= np.exp(-((points[:, :2] / lengths) ** 2).sum(1)) / (np.pi * lengths.prod())
    atoms = 500 * bands.atomic_volume * bloch_product(bands, points) * density
    parts = np.column_stack([atoms.real, atoms.imag])
    random = np.concatenate([((rng.random((100, sites)) < chance) - chance) @ parts for _ in range(40)]) @ [1, 1j]
    error = state.gamma / np.sqrt(len(random))
    pseudo = model.pseudo_covariance(state, profile.ge)
    assert np.mean(abs(random) ** 2) == pytest.approx(state.gamma, abs=3 * error)
    assert abs(pseudo) > 5 * error
    assert np.mean(random**2) == pytest.approx(pseudo, abs=3 * error)
    # The Rice law is the circular approximation, so the samples' own ellipse is turned at random.
    circular = random * np.exp(2j * np.pi * rng.random(len(random)))
    assert stats.kstest(2e3 * abs(state.delta + circular), state.splitting.chance_below).pvalue > 0.01
