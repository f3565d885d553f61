import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, special

from wigglewell.physics.rice import Splitting, zeeman_ueV


def density(x, t):
    return x * np.exp(-((x - t) ** 2) / 2) * special.i0e(x * t)


@pytest.mark.parametrize("t", [0, 0.3, 2, 12, 49.9, 50.1, 299, 301, 1e4, 1e6])
def test_against_quadrature_of_the_density(t):
    law, low = Splitting(7.0 * t, 7.0), max(-t, -12)
    shift = integrate.quad(lambda u: u * density(t + u, t), low, 12, epsabs=1e-10)[0]
    variance = integrate.quad(lambda u: (u - shift) ** 2 * density(t + u, t), low, 12)[0]
    assert law.mean_ueV == pytest.approx(7 * (t + shift), rel=1e-9)
    assert law.variance_ueV2 == pytest.approx(49 * variance, rel=1e-8)
    for p in (1e-6, 0.01, 0.75):
        level = law.quantile_ueV(p)
        below = integrate.quad(lambda u: density(t + u, t), low, level / 7 - t, epsabs=0)[0]
        assert (below, law.chance_below(level)) == pytest.approx((p, p), rel=1e-5)


@pytest.mark.parametrize("nu", [0.0, 300.0])
def test_without_disorder_the_splitting_is_nu(nu):
    law = Splitting(nu, 0.0)
    assert (law.mean_ueV, law.std_ueV, law.quantile_ueV(0.01)) == (nu, 0, nu)
    assert law.chance_below(100.0) == (nu < 100)


def test_half_of_the_mean_is_deterministic_at_the_papers_zeta():
    assert Splitting(2 * 0.3507, 1.0).q == pytest.approx(0.5, abs=1e-4)
    assert zeeman_ueV(1.0) == pytest.approx(115.77, abs=0.01)


@given(nu=st.floats(0, 1e4), sigma=st.floats(1e-6, 1e3))
def test_moments_are_consistent(nu, sigma):
    law = Splitting(nu, sigma)
    assert law.mean_ueV**2 + law.variance_ueV2 == pytest.approx(nu**2 + 2 * sigma**2, rel=1e-10)
    assert 0 <= law.q <= 1
    assert law.quantile_ueV(0.25) < law.mean_ueV < law.quantile_ueV(0.75)
