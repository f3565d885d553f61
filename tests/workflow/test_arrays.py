"""Stored arrays, each against another way to get it."""

import numpy as np
import paper
import pytest
from scipy import integrate, stats

import wigglewell as ww

B = "results/published/designs/b_reliable.nc"


def test_sensitivity_is_the_slope_of_the_mean(run):
    sweep = ww.load(run / "results/published/statistics/field_sweep.nc").sel(design="b_reliable")
    for field in (-6, 0, 9):
        low, high = (paper.evaluate(run / B, ww.Device(field + step)).mean_ueV for step in (-0.01, 0.01))
        assert sweep.sensitivity.sel(field_mv_nm=field) == pytest.approx((high - low) / 0.02, rel=0.03, abs=0.05)


def test_the_spectrum_is_the_fourier_integral(run):
    design = ww.load(run / B)
    k = design.k.sel(k=[0, 2, 3.9, 5], method="nearest")
    wanted = [
        abs(integrate.simpson(np.exp(-1j * q * design.z) * design.potential_meV * design.density, x=design.z)) ** 2
        for q in k.values
    ]
    assert design.psd.sel(k=k).values == pytest.approx(wanted, rel=1e-3)


def test_the_valley_states_beat_at_2k0_and_the_potential_splits_them_by_nu(run):
    design = ww.load(run / B)
    ground, excited = design.valley_density.values
    assert np.trapezoid((ground + excited) / 2, design.z) == pytest.approx(1, abs=1e-4)
    assert 1e3 * np.trapezoid((excited - ground) * design.potential_meV, design.z) == pytest.approx(
        design.nu_ueV.item(), rel=0.05
    )
    k = 2 * np.pi * np.fft.rfftfreq(8192, design.z[1].item() - design.z[0].item())
    assert k[abs(np.fft.rfft(excited - ground, 8192)).argmax()] == pytest.approx(2 * design.k0.item(), abs=0.1)


def test_versus_holds_each_studys_own_designs_and_races_that_end_there(run):
    path = run / "results/converged/versus.nc"
    versus = ww.load(path)
    for number, (study, name) in enumerate((s, d) for s in versus.study.values for d in versus.design.values):
        design = ww.load(run / f"results/{study}/designs/{name}.nc")
        assert versus.nu_ueV.sel(study=study, design=name) == design.nu_ueV
        assert paper.evaluate(path, reading=ww.Reading(select=number)).nu_ueV == pytest.approx(design.nu_ueV.item())
        end = versus.history_objective.sel(design=name, optimizer="frozen" if study == "published" else "barrier")[-1]
        if study == "published":
            assert end == pytest.approx(design.run_objective[0].item())
        else:
            assert end > 0.999 * design.objective
    assert (versus.history_seconds.diff("iteration") >= 0).all()


def test_robustness_against_single_evaluations_of_changed_profiles(run):
    row = ww.load(run / "results/robust/robustness.nc").sel(design="conventional_wiggle")
    design = ww.load(run / "results/robust/designs/conventional_wiggle.nc")
    z, ge = design.z.values, design.ge_fraction.values
    kernel = stats.norm.pdf(z[abs(z) < 2], scale=0.3)
    blurred = np.convolve(ge - 0.3, kernel / kernel.sum(), "same") + 0.3
    for key, value, profile, field in (
        ("field_mv_nm", 9, (z, ge), 9),
        ("ge_scale", 0.9, (z, 0.9 * ge), 5),
        ("growth_rate", 1.05, (1.05 * z, ge), 5),
        ("blur_nm", 0.3, (z, blurred), 5),
    ):
        found = paper.evaluate(profile, ww.Device(field))
        wanted = stats.rice.ppf(0.01, found.nu_ueV / found.sigma_ueV, scale=found.sigma_ueV)
        assert row[f"by_{key}_ueV"].sel({key: value}, method="nearest") == pytest.approx(wanted, rel=2e-3)
    assert row.guaranteed_ueV == pytest.approx(paper.evaluate(design).guaranteed_ueV)
    assert row.guaranteed_after_growth_ueV == pytest.approx(
        paper.evaluate(design, growth=ww.Growth(0.15, 0.25)).guaranteed_ueV
    )

    # The sampled channels and the level-crossing formula are two routes to one curve.
    by_formula = np.interp(row.sampled_threshold_ueV, row.threshold_ueV, row.shuttle_clear_chance)
    assert by_formula == pytest.approx(row.sampled_chance.values, abs=0.1)
    assert row.landscape_ueV.mean() == pytest.approx(paper.evaluate(design).mean_ueV, abs=0.6 * design.sigma_ueV.item())
