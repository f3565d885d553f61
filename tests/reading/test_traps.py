"""Ways to get a plausible wrong number from a profile."""

import authors
import numpy as np
import pytest
from paper import evaluate
from scipy.interpolate import make_interp_spline

from wigglewell import Reading, WigglewellError

RIGHT = (699.9, 58.6)


def sampled(profile, z):
    grid = profile.grid.z
    return make_interp_spline(grid, profile.ge, 5)(np.clip(z, grid[0], grid[-1]))


def well_b(z):
    return sampled(authors.design("b_reliable"), z)


def nu_sigma(z, ge, **options):
    found = evaluate((z, ge), reading=Reading(**options))
    return found.nu_ueV, found.sigma_ueV


def test_direction():
    z = np.arange(-14, 14, 0.1)
    assert nu_sigma(30 - z, well_b(z), direction="depth") == pytest.approx(RIGHT, rel=2e-3)
    assert nu_sigma(30 - z, well_b(z), direction="height")[0] == pytest.approx(251, rel=0.01)


@pytest.mark.parametrize("name", authors.FORWARD.index.drop("plain_sharp"))
@pytest.mark.parametrize("step", [0.02, 0.05])
def test_origin(tmp_path, name, step):
    (profile, device), row = authors.case(name), authors.FORWARD.loc[name]
    z = np.arange(-13.007, 19, step)
    np.savetxt(tmp_path / "well.txt", np.column_stack([z + 123.4, sampled(profile, z)]), "%.7f", header="z_nm Ge")
    found = evaluate(tmp_path / "well.txt", device)
    assert (found.nu_ueV, found.sigma_ueV) == pytest.approx((row.nu_ueV, row.sigma_ueV), rel=5e-3, abs=0.05)
    assert "is at 123.40 nm" in " ".join(found.assumptions)
    assert found.nu_uncertainty_ueV == 0


def test_a_cap_and_a_graded_buffer_are_not_the_well():
    z = np.concatenate([np.arange(-3000, -20, 20.0), np.arange(-20, 60, 0.1)])
    ge = well_b(z) * np.clip((z + 2500) / 2000, 0, 1) * (z < 35)
    assert nu_sigma(z, ge) == pytest.approx(RIGHT, rel=2e-3)


def test_several_wells_are_listed_for_a_choice():
    z = np.arange(-15, 40, 0.1)
    ge = np.minimum(well_b(z), sampled(authors.case("plain")[0], z - 22))
    with pytest.raises(WigglewellError, match=r"2 wells: 1 from -5.\d to 5.\d nm; 2 from 16.9 to 27.1 nm.*--well"):
        nu_sigma(z, ge)
    assert nu_sigma(z, ge, well=1) == pytest.approx(RIGHT, rel=2e-3)
    assert nu_sigma(z, ge, well=2)[0] == pytest.approx(27.16, rel=5e-3)


@pytest.mark.parametrize("offset", [0, 0.07, 0.13, 0.2])
def test_coarse_smooth_data(offset):
    z = np.arange(-14 + offset, 14, 0.27)
    found = evaluate((z, well_b(z)))
    assert ((found.nu_ueV, found.sigma_ueV), found.warnings) == (pytest.approx(RIGHT, rel=5e-3), [])
    assert nu_sigma(z, well_b(z), interpolation="linear")[0] != pytest.approx(RIGHT[0], rel=0.01)


def test_uneven_steps():
    z = np.cumsum(np.random.default_rng(0).uniform(0.02, 0.25, 210)) - 14
    assert nu_sigma(z, well_b(z)) == pytest.approx(RIGHT, rel=2e-3)


def test_sampling_too_coarse_for_the_wiggle_warns():
    z = np.arange(-14, 14, 0.7)
    assert "cannot resolve" in evaluate((z, well_b(z))).warnings[0]


def test_steps_stay_steps(tmp_path):
    h = 75 * 0.543 / 4
    (tmp_path / "layers.csv").write_text(f"Thickness (nm),Ge (%)\n200,30\n{h},0\n30,30\n2,0\n")
    z = (np.arange(-103, 103) + 1.0) * h / 75
    for source in (tmp_path / "layers.csv", (z, 0.3 * (abs(z) > h / 2))):
        assert evaluate(source).nu_ueV == pytest.approx(128.9, rel=5e-3)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("wiggle", "counting"), ("plain", "counting"), ("plain", "uniform"), ("short_period_wiggle", "counting")],
)
@pytest.mark.slow
def test_the_uncertainty_covers_the_truth_as_often_as_it_claims(name, kind):
    z, rng, truth = np.arange(-14, 14, 0.05), np.random.default_rng(0), authors.FORWARD.nu_ueV[name]
    ge = sampled(authors.case(name)[0], z).clip(0)
    scores = []
    for _ in range(150):
        noisy = rng.binomial(20000, ge) / 20000 if kind == "counting" else ge + rng.normal(0, 0.002, len(z))
        found = evaluate((z, noisy))
        scores.append((found.nu_ueV - truth) / found.nu_uncertainty_ueV)
    # Each bound is three standard errors of 150 draws.
    assert abs(np.mean(scores)) < 0.25
    assert np.mean(np.abs(scores) < 1) == pytest.approx(0.683, abs=0.115)
    assert np.mean(np.abs(scores) < 2) == pytest.approx(0.954, abs=0.052)


def test_noise_taken_as_exact_inflates_a_small_nu():
    z, rng = np.arange(-14, 14, 0.05), np.random.default_rng(0)
    copies = sampled(authors.case("plain")[0], z) + rng.normal(0, 0.003, (10, len(z)))
    assert np.mean([nu_sigma(z, ge, noise=0)[0] for ge in copies]) > 40
    assert np.mean([nu_sigma(z, ge)[0] for ge in copies]) == pytest.approx(27.2, abs=5)
