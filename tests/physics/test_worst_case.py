"""The guarantee holds inside the box of tolerances, and not only at its corners."""

import numpy as np
import paper
import pytest
from hypothesis import given, settings, strategies as st
from running import ROOT

import wigglewell as ww
from wigglewell.guarantee.scenarios import splittings
from wigglewell.guarantee.worst_case import WorstCase, guarantee
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import make_model

SHEARED, UNSHEARED = ww.Device(), ww.Device(strain=ww.Strain(xy=0))


def crystal(name):
    if isinstance(name, int):
        return ww.Well(name, 0, 0).filled(0)
    return paper.evaluate(ROOT / f"config/recipes/{name}.csv").profile


@pytest.mark.parametrize(
    ("profile", "device", "box", "model", "inside"),
    [
        ("planes", UNSHEARED, {}, "atomistic", ww.Scenario(3, 1.05, 1.0, lattice_offset_ml=1.7)),
        ("one_mev", SHEARED, {"shear": (-0.001, 0.001)}, "atomistic", ww.Scenario(3, 0.95, 0.97, shear=0.0)),
        (22, UNSHEARED, {}, "local", ww.Scenario(3, 0.95, 0.9825)),
    ],
)
def test_a_dip_between_the_corners_counts(profile, device, box, model, inside):
    profile, tolerances = crystal(profile), ww.Tolerances(**box)

    def lowest(scenarios):
        return splittings(profile, device, scenarios, model, compute_bands).quantile_ueV(0.01).min()

    found = guarantee(profile, device, tolerances, model, compute_bands).splitting_ueV
    assert found == pytest.approx(lowest([inside]), rel=0.03)
    assert found < 0.9 * lowest(tolerances.corners(device, model))


def test_a_plane_that_crosses_an_abrupt_interface_makes_a_dip():
    low = WorstCase(profile := crystal(75), SHEARED, ww.Tolerances(), "atomistic", compute_bands).lowest
    again = splittings(profile, SHEARED, [low.scenario], "atomistic", compute_bands).quantile_ueV(0.01)
    assert again == pytest.approx([low.splitting_ueV], rel=1e-3) and low.splitting_ueV < 4


def test_the_atomistic_coupling_changes_its_sign_with_the_shear():
    profile, devices = crystal("one_mev"), [SHEARED.changed({"shear": shear}) for shear in (0.001, -0.001)]
    plus, minus = (make_model("atomistic", profile.grid, None, device).solve(profile.ge) for device in devices)
    assert plus.phased_delta == pytest.approx(-minus.phased_delta, rel=0.02)
    assert abs(plus.phased_delta) == pytest.approx(plus.nu_ueV / 2e3)


@settings(max_examples=30)
@given(
    width=st.floats(10, 90),
    interface=st.sampled_from([0, 0.1, 0.5]),
    wiggle=st.tuples(st.sampled_from([0, 0.02, 0.06]), st.floats(2, 20), st.floats(0, 6)),
    field=st.floats(0, 10),
    spans=st.tuples(st.sampled_from([0, 2, 4]), st.sampled_from([0, 0.05, 0.1]), st.sampled_from([0, 0.01, 0.05])),
    shears=st.sampled_from([(), (-0.001, 0.001)]),
    model=st.sampled_from(["local", "atomistic"]),
)
def test_no_point_of_a_box_lies_below_its_guarantee(width, interface, wiggle, field, spans, shears, model):
    well, (amplitude, k, phase) = ww.Well(width, interface, interface), wiggle
    profile, device = well.filled(amplitude * (1 + np.cos(k * well.grid.z + phase))), ww.Device(field)
    ranges = [(middle - span, middle + span) for middle, span in zip((field, 1, 1), spans, strict=True)]
    tolerances = ww.Tolerances(0.01, *ranges, shear=shears, samples=200)
    found = guarantee(profile, device, tolerances, model, compute_bands).splitting_ueV
    sampled = splittings(profile, device, tolerances.inner(device, model), model, compute_bands).quantile_ueV(0.01)
    assert sampled.min() > found - max(0.02 * found, 2)
