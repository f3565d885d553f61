"""The dot's own excited state, and the mobility."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_wells import WELLS
from scipy import constants, stats

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.physics.mobility import mobility_limit_cm2_Vs
from wigglewell.physics.rice import nears_the_orbital

# ν, σ, ħω, and the mean and 1 % quantile of the lowest excitation, from a prototype that solves 36 sideways states.
IN_FULL_UEV = [
    (0, 165, 1100, 207, 23),
    (1400, 300, 3000, 1416, 715),
    (2000, 334, 3000, 1992, 1223),
    (2700, 376, 3000, 2547, 1800),
    (1400, 200, 1300, 1166, 866),
    (4998, 300, 3000, 2850, 2399),
]


@pytest.mark.parametrize(("nu", "sigma", "orbital", "mean", "low"), IN_FULL_UEV)
def test_the_warning_comes_where_the_rice_law_is_five_percent_off(nu, sigma, orbital, mean, low):
    law = ww.Splitting(nu, sigma)
    assert nears_the_orbital(law, orbital / 1e3) == (max(law.mean_ueV / mean, law.quantile_ueV(0.01) / low) > 1.05)


def test_it_names_the_lower_of_the_dots_two_energies():
    assert not ww.evaluate(WELLS["slabs"], model="atomistic").warnings
    elongated = ww.evaluate(WELLS["slabs"], ww.Device(orbital_energy_y_mev=1.2), model="atomistic")
    assert "orbital energy of 1.2 meV" in elongated.warnings[0]


def test_the_limit_is_the_golden_rules_in_si_units():
    mass, orbital, sigma = 0.197 * constants.m_e, 3e-3 * constants.e, 243e-6 * constants.e
    strength = 2 * np.pi * constants.hbar**2 / (mass * orbital) * sigma**2 / 2
    rate = 2 * np.pi / constants.hbar * strength * mass / (2 * np.pi * constants.hbar**2)
    assert mobility_limit_cm2_Vs(243, 3) == pytest.approx(1e4 * constants.e / (mass * rate), rel=1e-6)


@given(st.floats(0.5, 8), st.none() | st.floats(0.5, 8), st.sampled_from(["local", "atomistic"]))
def test_the_dot_drops_out(along, across, model):
    usual, other = (
        ww.evaluate(WELLS["wiggle"], dot, model=model) for dot in (ww.Device(), ww.Device(5, along, across))
    )
    assert other.mobility_limit_cm2_Vs == pytest.approx(usual.mobility_limit_cm2_Vs, rel=1e-6)


def test_it_is_shown_as_untested(capsys):
    design = ww.optimize(optimizer=ww.Optimizer(starts=1))
    assert "untested" in design.mobility_limit_cm2_Vs.comment
    assert design.mobility_limit_cm2_Vs == pytest.approx(ww.evaluate(design).mobility_limit_cm2_Vs)
    assert main(["evaluate", str(WELLS["slabs"])]) == 0
    assert "mobility limit, untested" in capsys.readouterr().out


def test_a_mobility_says_whether_splittings_can_be_disorder_alone():
    values = stats.rayleigh.ppf(np.random.default_rng(0).permutation(np.arange(0.5, 40) / 40), scale=243)
    low, high = (ww.fit(values, mobility_cm2_Vs=mobility, orbital_energy_mev=3) for mobility in (95_000, 314_000))
    assert low.sigma_limit_ueV == pytest.approx(243, rel=1e-3) and not low.warnings
    assert (low.can_be_disorder_alone, high.can_be_disorder_alone) == (True, False)
    assert "no measurement has tested it" in high.to_dict()["mobility_conclusion"]
    assert "--orbital-energy" in ww.fit(values, mobility_cm2_Vs=95_000).warnings[0]
