import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from wigglewell.physics.growth import Growth

Z = np.arange(-2000, 2001) * 0.005


@pytest.mark.parametrize(("blur", "tail"), [(0.2, 0.5), (0.4, 0.1)])
def test_a_step_becomes_the_exponentially_modified_gaussian(blur, tail):
    grown = Growth(blur, tail).convolve(np.heaviside(Z, 0.5), 0.005)
    assert grown == pytest.approx(stats.exponnorm.cdf(Z + tail, tail / blur, scale=blur), abs=1e-4)


@given(blur=st.floats(0, 0.5), tail=st.floats(0, 0.5))
def test_a_spike_keeps_its_ge_and_place_and_trails_along_growth(blur, tail):
    grown = Growth(blur, tail).convolve(stats.norm.pdf(Z, scale=0.1), 0.005)
    moments = [0.005 * grown @ Z**power for power in range(4)]
    assert moments == pytest.approx([1, 0, 0.01 + blur**2 + tail**2, 2 * tail**3], abs=1e-4)
