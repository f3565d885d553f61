"""Bulk Si and Ge from the atomistic model's bonds. The expected values are an independent implementation's."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from wigglewell.physics.models.atomistic.bonds import LENGTHS, hopping, on_site

SI, GE, SMALL = 0, 1, 1e-5
KLEINMAN = {SI: 0.557, GE: 0.536}
CORNERS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
SHEAR = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]])
ALONG_Z, ALONG_111 = np.diag([0, 0, 1]), 1 - np.eye(3)


def levels(element, k, strain=0 * SHEAR):
    """eV, at k in 2π/a of the unstrained crystal. Four valence bands come first."""
    a = 4 * LENGTHS[element, element] / 3**0.5
    slip = KLEINMAN[element] * a / 2 * np.array([strain[1, 2], strain[0, 2], strain[0, 1]])
    bonds = a / 4 * CORNERS @ (np.eye(3) + strain) - slip
    phases = np.exp(2j * np.pi / a * bonds @ np.linalg.solve(np.eye(3) + strain, k))
    hop = np.tensordot(phases, hopping(bonds)[:, element, element], 1)
    first, second = (on_site(sign * bonds)[:, element].sum(0) for sign in (1, -1))
    return np.linalg.eigvalsh(np.block([[first, hop], [hop.conj().T, second]])) / 1e3


def valley(element):
    return minimize_scalar(lambda k: levels(element, [0, 0, k])[4], bounds=(0.7, 0.95), options={"xatol": 1e-7})


def test_the_valley_of_silicon():
    found, spin = valley(SI), 0.044 / 3  # the top of the valence band lies a third of the measured split-off higher
    assert (found.x, found.fun - levels(SI, [0, 0, 0])[3] - spin) == pytest.approx((0.8462, 1.173), rel=5e-3)


@pytest.mark.parametrize(
    ("element", "expected"), [(SI, (2.125, 4.906, 8.698, 16.19, 8.43)), (GE, (2.764, 5.095, 9.019, 15.40, 8.11))]
)
def test_deformation_potentials(element, expected):
    def edge(k, strain):
        return levels(element, k, SMALL * strain)[4] / SMALL

    k0 = valley(element).x
    b = np.ptp(levels(element, [0, 0, 0], SMALL * ALONG_Z)[1:4]) / (3 * SMALL)
    d = np.ptp(levels(element, [0, 0, 0], SMALL * ALONG_111)[1:4]) / (27**0.5 * SMALL)
    delta_valley = edge([0, 0, k0], ALONG_Z) - edge([k0, 0, 0], ALONG_Z)
    l_valley = 3 / 8 * (edge([0.5, 0.5, 0.5], ALONG_111) - edge([0.5, 0.5, -0.5], ALONG_111))
    at_x = np.ptp(levels(element, [0, 0, 1], SMALL * SHEAR)[4:6]) / (4 * SMALL)
    assert (b, d, delta_valley, l_valley, at_x) == pytest.approx(expected, rel=5e-3)
