from dataclasses import replace

import authors
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from tight_binding import states_in_well

from wigglewell.errors import NoBoundStateError, OutsideModelError, WigglewellError
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.spectrum import from_near
from wigglewell.physics.shapes import Shape
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Grid, Profile, Well

PROTOTYPE = pd.read_csv(authors.DATA / "atomistic.csv", index_col="case")
WIGGLE = authors.case("wiggle")[0]


def model_of(profile, device=Device()):
    return AtomisticModel(profile.grid, compute_bands(Strain()), device)


def solved(profile, device=Device()):
    return model_of(profile, device).solve(profile.ge)


def assert_is_the_plain_solution(state):
    low, high, *_ = states_in_well(state.model, state.planes)
    assert state.nu_ueV == pytest.approx(1e3 * (high - low), rel=1e-3, abs=1e-3)
    assert state.energy == pytest.approx((low + high) / 2, abs=1e-3)


@pytest.mark.parametrize("name", PROTOTYPE.index)
def test_an_independent_implementation(name):
    state = solved(*authors.case(name)) if name in authors.FORWARD.index else solved(authors.design(name))
    bars = {"nu_ueV": (0.02, 1), "sigma_ueV": (0.02, 1), "next_state_meV": (0.03, 0)}
    for key, (share, margin) in (bars | {"dresselhaus_ueV_nm": (0.03, 1), "rashba_ueV_nm": (0.05, 0.1)}).items():
        assert getattr(state, key) == pytest.approx(PROTOTYPE.loc[name, key], rel=share, abs=margin), key


def random_well(rng, well):
    waves = rng.uniform(0, 0.03, 5) @ (1 + np.cos(np.outer(rng.uniform(0.3, 8, 5), well.grid.z) + rng.random((5, 1))))
    return well.filled(waves * well.barrier_ge / 0.6)


@given(st.integers(0, 2**32))
def test_the_fast_path_is_the_plain_solve_of_ten_orbitals(seed):
    rng = np.random.default_rng(seed)
    well = Well(rng.uniform(25, 110), *rng.uniform(0.05, 0.7, 2), rng.uniform(0.25, 0.5))
    first, second = random_well(rng, well), random_well(rng, well)
    strain = Strain(rng.uniform(0.2, 0.4), rng.uniform(-0.003, 0.003))
    model = model_of(first, Device(rng.uniform(-10, 10), strain=strain, lattice_offset_ml=rng.random()))
    cold = model.solve(first.ge)
    assert_is_the_plain_solution(cold)
    for near in (0.99 * first.ge, second.ge):
        assert model.solve(first.ge, model.solve(near)).nu_sigma == pytest.approx(cold.nu_sigma, rel=1e-3)


def test_a_warm_start_changes_wells_when_the_other_drops_below():
    """Two wells, far enough apart that their states cross sharply. Only one has a wiggle."""
    well, z = Well(130), Well(130).grid.z
    profile = well.filled(0.3 * np.exp(-((z / 3) ** 6)) + (z > 0) * 0.01 * np.cos(1.88 * z) ** 2)
    state, sides = None, set()
    for field in np.linspace(0, 0.6, 25):
        state = model_of(profile, Device(field)).solve(profile.ge, state)
        assert_is_the_plain_solution(state)
        sides.add(round(state.density[z > 0].sum()))
    assert sides == {0, 1}


def test_sigma_is_that_of_random_planes_solved_in_full():
    state, rng, draws = solved(WIGGLE, Device(strain=Strain(xy=0.002))), np.random.default_rng(1), 1500
    model, planes, gaps = state.model, state.planes, []
    for _ in range(draws):
        ge = planes.ge + rng.standard_normal(len(planes.z)) * np.sqrt(abs(planes.ge * (1 - planes.ge)) / model.atoms)
        spacing = model.tables.lattice.spacing(ge)
        z = spacing.cumsum() - spacing / 2
        pair = from_near(model.band(Planes(planes.first, z - z.mean() + planes.z.mean(), ge)), state.pair.vectors)
        gaps.append(1e3 * np.diff(pair.energies).item())
    assert np.mean(gaps) == pytest.approx(state.splitting.mean_ueV, abs=3 * state.sigma_ueV / draws**0.5)
    assert np.std(gaps) == pytest.approx(state.splitting.std_ueV, rel=3 / (2 * draws) ** 0.5)


def test_a_mirrored_well_in_the_reversed_field():
    """The mirror through plane 0 is a symmetry of the diamond lattice when it also turns x into y, and y into −x."""
    profile = Shape(spike_height=0.1, spike_z_nm=2, wiggle_amplitude=0.04).profile(Well(60, 0.3, 0.1), 1.9)
    upright = solved(profile, Device(6, lattice_offset_ml=0.2))
    mirrored = solved(
        Profile(profile.grid, profile.ge[::-1]), Device(-6, strain=Strain(xy=-0.001), lattice_offset_ml=-0.2)
    )
    for name in upright.observables():
        sign = -1 if name == "g_shear" else 1  # it goes with the shear, which the mirror reverses
        assert getattr(mirrored, name) == pytest.approx(sign * getattr(upright, name), rel=1e-3), name


@pytest.mark.parametrize(("below", "above"), [(0, 100), (300, 300), (6000, 6000)])
def test_a_shifted_potential_and_a_longer_stack(below, above):
    """Padding one side moves the well against z = 0, which shifts the field's potential by a constant."""
    grid, state = WIGGLE.grid, solved(WIGGLE)
    shift_nm = (above - below) / 2 * grid.step
    longer = Grid(grid.step, grid.n + (below + above) // 2, grid.half_width + shift_nm)
    other = solved(Profile(longer, np.pad(WIGGLE.ge, (below, above), "edge")))
    assert (*other.nu_sigma, other.next_state_meV) == pytest.approx((*state.nu_sigma, state.next_state_meV), rel=1e-3)
    assert other.energy - state.energy == pytest.approx(5 * shift_nm, abs=1e-3)


def test_an_elliptical_dot_counts_by_its_area():
    round_dot, ellipse = solved(WIGGLE, Device(5, 4)), solved(WIGGLE, Device(5, 2, 8))
    assert ellipse.nu_sigma == pytest.approx(round_dot.nu_sigma)


def test_only_sharp_features_feel_the_lattice_offset():
    def span(interface_nm):
        profile = Well(75, interface_nm, interface_nm).filled(0)
        found = [solved(profile, Device(lattice_offset_ml=offset)).nu_ueV for offset in np.arange(0, 2, 0.125)]
        return min(found), max(found)

    assert span(0.5) == pytest.approx((61.5, 61.5), rel=0.01)
    assert span(0.15)[1] > 1.4 * span(0.15)[0]


@pytest.mark.parametrize(
    ("well", "shape", "field"),
    [
        (Well(barrier_ge=0.7), Shape(), 5),
        (Well(40, barrier_ge=1), Shape(), 1),
        (Well(75, 0, 0), Shape(), 5),
        (Well(), Shape(spike_height=1, spike_z_nm=2, spike_width_nm=0.1), 5),
        (Well(1000), Shape(), 5),
        (Well(barrier_ge=1), Shape(uniform=0.8), 5),
        (Well(), Shape(), 30),
    ],
)
def test_extreme_wells_get_the_right_pair(well, shape, field):
    assert_is_the_plain_solution(solved(shape.profile(well, 1.9), Device(field)))


@pytest.mark.parametrize(("added", "field"), [(0, 80), (0.3, 5)])
def test_wells_without_an_electron(added, field):
    with pytest.raises(NoBoundStateError, match=f"atomistic model at field_mv_nm = {field}"):
        solved(Well().filled(added), Device(field))


def test_a_well_with_more_ge_than_the_substrate_is_a_warning():
    assert "in-plane valleys" in solved(Well(barrier_ge=1).filled(0.8)).warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"xz": 1e-3}, "xz and yz"),
        ({"xx": 0.01}, "xx must equal yy"),
        ({"zz": 0}, "zz must be"),
        ({"xy": 0.04}, "merg"),
    ],
)
def test_a_strain_that_planes_cannot_have(changes, words):
    with pytest.raises(OutsideModelError, match=words):
        solved(WIGGLE, Device(strain=replace(Strain(), **changes)))


def test_a_near_third_state_is_a_warning():
    assert not solved(WIGGLE).warnings
    assert "Disorder then mixes it in" in solved(authors.design("ge_spike")).warnings[0]


def test_an_unknown_observable_has_no_components():
    state = solved(WIGGLE)
    value, gradient = state.model.components(state, "next_state_meV")
    assert value == pytest.approx([state.next_state_meV]) and gradient.shape == (1, len(WIGGLE.ge))
    with pytest.raises(WigglewellError, match="next_stat has no derivatives"):
        state.model.components(state, "next_stat")
