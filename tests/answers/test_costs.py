"""The dot's own excited state, and the mobility."""

import numpy as np
import paper
import pytest
from hypothesis import given, strategies as st
from real_wells import WELLS
from scipy import constants, stats

import wigglewell as ww
from wigglewell.physics.mobility import mobility_limit_cm2_Vs


def test_the_need_is_judged_against_the_lower_of_the_dots_two_energies():
    need = {"model": "atomistic", "statistics": ww.Statistics(threshold_ueV=600)}
    assert paper.evaluate(WELLS["slabs"], ww.Device(orbital_energy_y_mev=1.2), **need).meets_threshold
    elongated = paper.evaluate(WELLS["slabs"], ww.Device(orbital_energy_y_mev=0.55), **need)
    assert not elongated.meets_threshold and "orbital state limits it" in elongated.verdict


def test_the_limit_is_the_golden_rules_in_si_units():
    mass, orbital, sigma = 0.197 * constants.m_e, 3e-3 * constants.e, 243e-6 * constants.e
    strength = 2 * np.pi * constants.hbar**2 / (mass * orbital) * sigma**2 / 2
    rate = 2 * np.pi / constants.hbar * strength * mass / (2 * np.pi * constants.hbar**2)
    assert mobility_limit_cm2_Vs(243, 3) == pytest.approx(1e4 * constants.e / (mass * rate), rel=1e-6)


@given(st.floats(0.5, 8), st.none() | st.floats(0.5, 8), st.sampled_from(["local", "atomistic"]))
def test_the_dot_drops_out(along, across, model):
    usual, other = (
        paper.evaluate(WELLS["wiggle"], dot, model=model) for dot in (ww.Device(), ww.Device(5, along, across))
    )
    assert other.mobility_limit_cm2_Vs == pytest.approx(usual.mobility_limit_cm2_Vs, rel=1e-6)


def test_it_is_shown_as_untested(capsys):
    design = paper.optimize(optimizer=ww.Optimizer(starts=1))
    assert "untested" in design.mobility_limit_cm2_Vs.comment
    assert design.mobility_limit_cm2_Vs == pytest.approx(paper.evaluate(design).mobility_limit_cm2_Vs)
    assert paper.main(["evaluate", str(WELLS["slabs"]), "--verbose"]) == 0
    assert "mobility limit, untested" in capsys.readouterr().out


def test_a_mobility_says_whether_splittings_can_be_disorder_alone():
    values = stats.rayleigh.ppf(np.random.default_rng(0).permutation(np.arange(0.5, 40) / 40), scale=243)
    low, high = (ww.fit(values, mobility_cm2_Vs=mobility, orbital_energy_mev=3) for mobility in (95_000, 314_000))
    assert low.sigma_limit_ueV == pytest.approx(243, rel=1e-3) and not low.warnings
    assert (low.can_be_disorder_alone, high.can_be_disorder_alone) == (True, False)
    assert "no measurement has tested it" in high.to_dict()["mobility_conclusion"]
    assert "--orbital-energy" in ww.fit(values, mobility_cm2_Vs=95_000).warnings[0]
