import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.linalg import eigh_tridiagonal

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import Envelope
from wigglewell.physics.models.local import LocalModel
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Grid, Well


def spectrum(potential, hop, **options):
    return eigh_tridiagonal(potential + 2 * hop, np.full(len(potential) - 1, -hop), **options)


def test_harmonic_oscillator():
    grid = Grid(0.01, 1000, 3.0)
    state = Envelope(grid, 10 * grid.z**2, 40 / grid.step**2)
    assert state.energy == pytest.approx(np.sqrt(10 * 40), rel=1e-5)
    gaussian = np.exp(-(grid.z**2) * np.sqrt(10 / 40) / 2)
    assert state.psi == pytest.approx(gaussian / np.linalg.norm(gaussian), abs=1e-6)


@given(width=st.floats(20, 200), field=st.floats(-16, 16), spike=st.floats(0, 0.3), at=st.floats(-1, 1))
def test_state_is_the_lowest_that_lives_in_the_well(bands, width, field, spike, at):
    well = Well(width_ml=width + 20)
    model = LocalModel(well.grid, bands, Device(field))
    state = model.solve(Shape(spike_height=spike, spike_z_nm=at).profile(well, bands.k1).ge)
    energies, vectors = spectrum(state.potential, model.hop, select="i", select_range=(0, 9))
    in_well = (vectors[well.grid.inside] ** 2).sum(0) > 0.5
    assert state.energy == pytest.approx(energies[in_well][0], abs=5e-3)


@given(field=st.floats(-15, 15), other=st.floats(-15, 15))
def test_a_guess_does_not_change_the_answer(bands, field, other):
    well = Well()
    ge = Shape(spike_height=0.3, spike_z_nm=1, spike_width_nm=1).profile(well, bands.k1).ge
    model = LocalModel(well.grid, bands, Device(field))
    near = LocalModel(well.grid, bands, Device(other)).solve(ge)
    assert model.solve(ge, near).delta == pytest.approx(model.solve(ge).delta, abs=1e-9)


def test_response_is_the_papers_greens_function_sum(bands):
    well = Well()
    model = LocalModel(well.grid, bands, Device(3))
    state = model.solve(Shape(wiggle_amplitude=0.1).profile(well, bands.k1).ge)
    energies, vectors = spectrum(state.potential, model.hop)
    source = np.random.default_rng(0).normal(size=(len(energies), 2))
    expected = (vectors[:, 1:] / (energies[1:] - energies[0])) @ vectors[:, 1:].T @ source
    assert state.envelope.respond(source.copy()) == pytest.approx(expected, abs=1e-9)
    assert state.envelope.respond(source[:, 0].copy()) == pytest.approx(expected[:, 0], abs=1e-9)


@pytest.mark.parametrize("field", [-40, 40, 500])
def test_a_field_that_empties_the_well_is_named(bands, field):
    with pytest.raises(NoBoundStateError, match=f"no bound state.*field_mv_nm = {field}"):
        LocalModel(Well().grid, bands, Device(field)).solve(Well().base)
