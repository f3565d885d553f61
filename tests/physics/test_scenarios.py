from dataclasses import replace

import authors
import numpy as np
import pytest

from wigglewell.guarantee.scenarios import Scenario, Tolerances, splittings
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.local import LocalModel
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Well


@pytest.mark.parametrize(("name", "expected"), [("a_max_deterministic", 396), ("b_reliable", 328), ("wiggle", 403)])
def test_the_authors_designs_against_an_independent_implementation(name, expected):
    profile = authors.case(name)[0] if name in authors.FORWARD.index else authors.design(name)
    found = guarantee(profile, Device(), Tolerances(), "local", compute_bands)
    assert found.splitting_ueV == pytest.approx(expected, rel=5e-3)


def test_a_scenario_is_the_well_that_was_drawn_wrong(bands):
    shape = Shape(wiggle_amplitude=0.08, wiggle_q=0.34)
    scenario = Scenario(7, 1.05, 0.97, shear=0.003, orbital_energy_mev=2)
    found = splittings(shape.profile(Well(), 0), Device(), [scenario], "local", compute_bands)
    well = Well(0.97 * 75, 0.97 * 0.5, 0.97 * 0.5, 1.05 * 0.3)
    device = Device(7, 2, strain=replace(Device().strain, xy=0.003))
    ge = Shape(wiggle_amplitude=1.05 * 0.08, wiggle_q=0.34 / 0.97).profile(well, 0).ge
    direct = LocalModel(well.grid, compute_bands(device.strain), device).solve(ge)
    assert (found.nu_ueV[0], found.sigma_ueV[0]) == pytest.approx(direct.nu_sigma, rel=1e-4)


def test_the_default_box():
    corners, inner = Tolerances().corners(Device()), Tolerances().inner(Device())
    assert (len(corners), len(inner)) == (9, 1000)
    assert inner == Tolerances().inner(Device()) != Tolerances(seed=1).inner(Device())
    for key, (low, high) in {"field_mv_nm": (3, 7), "ge_scale": (0.95, 1.05), "growth_rate": (0.97, 1.03)}.items():
        assert {getattr(corner, key) for corner in corners[1:]} == {low, high}
        assert np.histogram([getattr(s, key) for s in inner], 4, (low, high))[0] == pytest.approx([250] * 4, abs=45)


def test_a_scenario_without_a_bound_state_guarantees_nothing():
    found = guarantee(Well().filled(0), Device(), Tolerances(field_mv_nm=(5, 60)), "local", compute_bands)
    assert found.splitting_ueV == 0
    assert float(found.scenario.split()[0].removeprefix("field_mv_nm=")) > 20 and "no bound state" in found.scenario
