import numpy as np
import pytest
from scipy import stats

from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rice import Splitting
from wigglewell.physics.shuttling import POINTS_PER_DOT, Shuttling, by_formula, landscapes, passage

LAW, DOT = Splitting(300.0, 70.0), 11.0


@pytest.fixture(scope="module")
def channels():
    return np.array(list(landscapes(LAW, DOT, Shuttling(channels=200))))


def test_the_dots_length(bands):
    assert dot_length(bands.mass_t, 3) == pytest.approx(11.0, abs=0.05)


def test_samples_follow_the_rice_law(channels):
    far_apart = abs(channels[:, :: 8 * POINTS_PER_DOT]).ravel()
    assert stats.kstest(far_apart, stats.rice(300 / 70, scale=70).cdf).pvalue > 0.01


@pytest.mark.parametrize("lag", [0, 4, 8, 16, 40])
def test_covariance(channels, lag):
    random = (channels - 300) / 2
    expected = LAW.gamma_ueV2 * np.exp(-((lag / POINTS_PER_DOT) ** 2) / 2)
    assert np.mean(random * np.roll(random, lag, 1).conj()) == pytest.approx(expected, abs=0.01 * LAW.gamma_ueV2)
    assert abs(np.mean(random * np.roll(random, lag, 1))) < 0.01 * LAW.gamma_ueV2


@pytest.mark.parametrize("threshold", [120, 200, 300])
def test_spots_follow_rices_crossing_formula(channels, threshold):
    below = abs(channels) < threshold
    spots = below[:, 0] + (below[:, 1:] & ~below[:, :-1]).sum(1)
    error = 3 * spots.std() / np.sqrt(len(spots))
    assert spots.mean() == pytest.approx(by_formula(LAW, DOT, 10, threshold)[1], abs=error, rel=0.01)


def test_sampling_and_formula_agree_and_the_formula_takes_over_when_spots_are_rare():
    law = Splitting(425.0, 70.0)
    found = passage(law, DOT, Shuttling())
    assert found.method == "sampled"
    assert found.clear_chance == pytest.approx(by_formula(law, DOT, 10, 200)[0], abs=3 * 0.5 / np.sqrt(400))
    rare = passage(Splitting(700.0, 60.0), DOT, Shuttling())
    assert (rare.method, rare.clear_chance) == ("formula", pytest.approx(1 - rare.spots))
    assert 0 < rare.spots < 1e-10
