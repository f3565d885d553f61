"""The stated error of ν, on processed data. benchmarks/noise.py runs every combination."""

import numpy as np
import pytest
from paper import evaluate
from processed import PROCESSES, errors

from wigglewell import Reading


def assert_is_honest(miss, stated):
    assert np.mean(abs(miss) < 2 * stated) >= 0.88
    assert np.median(stated) < 2 * np.sqrt(np.mean(miss**2))


@pytest.mark.parametrize("process", PROCESSES)
@pytest.mark.slow
def test_the_error_covers_the_truth_and_stays_useful(process):
    cases = [
        errors(well, noise, process, 30)["local"] for well in ("plain", "wiggle") for noise in ("uniform", "counting")
    ]
    assert_is_honest(*np.hstack([case / np.sqrt(np.mean(case[0] ** 2)) for case in cases]))


def test_in_every_model():
    for found in errors("wiggle", "counting", "linear regrid", 50, ("exact", "atomistic")).values():
        assert_is_honest(*found)


def plain(z, width):
    return 0.3 - 0.15 * (np.tanh((z + 5.09) / width) - np.tanh((z - 5.09) / width))


def test_a_sharp_interface_keeps_its_short_waves_under_noise():
    z, rng = np.arange(-18, 18, 0.05), np.random.default_rng(0)
    copies = [evaluate((z, plain(z, 0.1) + rng.normal(0, 0.001, len(z)))) for _ in range(40)]
    truth = evaluate((z, plain(z, 0.1))).nu_ueV
    assert_is_honest(*np.transpose([(found.nu_ueV - truth, found.nu_uncertainty_ueV) for found in copies]))


@pytest.mark.parametrize("offset", np.linspace(0, 0.27, 4, endpoint=False))
def test_steps_too_coarse_for_an_interface_are_a_warning(offset):
    z = np.arange(-14 + offset, 14, 0.27)
    assert "do not resolve" in evaluate((z, plain(z, 0.15))).warnings[0]
    assert not evaluate((z, plain(z, 0.5))).warnings


def test_repeated_positions_leave_the_noise_option_on_and_a_drawn_step_stays_a_step():
    z = np.sort(np.random.default_rng(0).uniform(-14, 14, 900)).round(1)
    assert evaluate((z, plain(z, 0.5)), reading=Reading(noise=0.003)).nu_uncertainty_ueV > 3
    h = 75 * 0.543 / 8
    z = np.concatenate([np.linspace(-14, -h, 90), np.linspace(-h, h, 100), np.linspace(h, 14, 90)])
    drawn = evaluate((z, np.repeat([0.3, 0, 0.3], [90, 100, 90])))
    assert (drawn.nu_ueV, drawn.nu_uncertainty_ueV) == (pytest.approx(128.9, rel=5e-3), 0)
