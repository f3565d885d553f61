import chips
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, special, stats

from wigglewell import Splitting, fit
from wigglewell.fitting.correlation import ORDERS, variance_by_order
from wigglewell.fitting.likelihood import log_density


@pytest.mark.parametrize(
    ("case", "ratio", "count"),
    [
        *((f"{dots} dots", ratio, 200 if dots < 200 else 60) for dots in (8, 21, 200) for ratio in (0, 1, 3, 8)),
        ("21 with bounds", 1, 100),
        ("scan of 400 nm", 8, 60),
        ("scan with bounds", 0, 60),
    ],
)
@pytest.mark.slow
def test_coverage_and_width(case, ratio, count):
    """Too few chips to measure 85 %, as `benchmarks/fit_coverage.py` does. So this fails if they refute it."""
    found, records = chips.trials(case, ratio, count)
    for name, (covered, width) in found.items():
        assert stats.binom.cdf(round(covered * count), count, 0.85) > 0.1, name
        assert width < 1.6, name
    differs = np.mean([record["nu_differs_from_zero"] for record in records])
    assert differs < 0.12 if ratio == 0 else differs > 0.95 or ratio < 8


def test_far_from_zero_it_is_students_interval():
    values = 5000 + 20 * np.random.default_rng(0).normal(size=8)
    found = fit(values)
    assert found.sigma_ueV == pytest.approx(values.std(ddof=1), rel=1e-3)
    assert found.nu_interval_ueV == pytest.approx(stats.t.interval(0.9, 7, values.mean(), stats.sem(values)), abs=0.15)


def test_many_dots_give_scipys_estimate():
    values = chips.dots(np.random.default_rng(0), 3000, 2)
    ratio, _, sigma = stats.rice.fit(values, 2, floc=0, scale=50)
    found = fit(values, threshold_ueV=60, qubits=7)
    assert (found.nu_ueV, found.sigma_ueV) == pytest.approx((ratio * sigma, sigma), rel=2e-3)
    assert found.chance_all_above == pytest.approx(stats.rice.sf(60, ratio, scale=sigma) ** 7, rel=0.01)


def test_bounds_and_errors_do_not_bias_it():
    rng = np.random.default_rng(0)
    values = chips.dots(rng, 3000, 5)
    noisy = {"splitting (µeV)": values + 40 * rng.normal(size=3000), "error": np.full(3000, 40.0)}
    for found in fit(chips.bounded(values, 5)), fit(noisy):
        assert (found.nu_ueV, found.sigma_ueV) == pytest.approx((250, 50), rel=0.04)


def test_errors_that_explain_all_scatter_allow_no_disorder():
    found = fit({"splitting (µeV)": [300, 310, 290, 305], "error": [30] * 4})
    assert found.sigma_interval_ueV[0] < 0.1 and "errors exceed σ" in found.warnings[0]


@given(st.floats(0, 10), st.floats(0.01, 3), st.floats(0.02, 0.98))
def test_the_density_with_errors(ratio, error, share):
    value = stats.rice.ppf(share, ratio)
    ends = max(value - 8 * error, 0), value + 8 * error
    expected = integrate.quad(
        lambda e: stats.rice.pdf(e, ratio) * stats.norm.pdf(value, e, error), *ends, points=[value]
    )
    found = log_density(*np.array([[value], [ratio], [1], [error]]))
    assert np.exp(found) == pytest.approx(expected[0], rel=0.04)


@given(st.floats(0.05, 20), st.integers(0, 99), st.sampled_from([0, 2, 6]))
def test_scale_and_order_do_not_matter(scale, seed, ratio):
    rng = np.random.default_rng(seed)
    values = chips.dots(rng, 12, ratio)
    one, other = fit(values), fit(scale * rng.permutation(values))
    assert np.divide(other.sigma_interval_ueV, scale) == pytest.approx(one.sigma_interval_ueV, rel=5e-3)
    assert one.nu_interval_ueV[0] <= one.nu_ueV < one.nu_interval_ueV[1]


@pytest.mark.parametrize("rho", [0.3, 0.9])
def test_correlations_against_closed_forms(rho):
    squares = variance_by_order(np.square, Splitting(np.array([3.0]), np.array([2.0])))[0]
    assert squares @ rho**ORDERS == pytest.approx(4 * 9 * 4 * rho + 4 * 16 * rho**2)
    plain = variance_by_order(np.asarray, Splitting(np.zeros(1), np.ones(1)))[0]
    assert plain @ rho**ORDERS == pytest.approx(np.pi / 2 * (special.hyp2f1(-0.5, -0.5, 1, rho**2) - 1), rel=0.03)


@pytest.mark.parametrize(
    ("positions", "dots"),
    [(chips.line(6000, 5), 6000 / (2 * np.pi) ** 0.5 / 18), (chips.sheet(400, 400, 10), 400**2 / (2 * np.pi) / 18**2)],
)
def test_a_scans_length_and_worth(positions, dots):
    """Far from ν = 0, the splitting has the coupling's correlation, whose integral is one dot."""
    found = fit((positions, chips.scan(np.random.default_rng(0), positions, 8)))
    assert found.dot_length_nm == pytest.approx(chips.DOT_NM, rel=0.12)
    assert found.independent_dots == pytest.approx(dots, rel=0.25)
    assert not found.warnings


def test_repeating_a_scan_adds_nothing():
    values = chips.scan(np.random.default_rng(0), chips.DENSE, 3)
    once, thrice = fit((chips.DENSE, values)), fit((np.repeat(chips.DENSE, 3), np.repeat(values, 3)))
    assert thrice.mean_interval_ueV == pytest.approx(once.mean_interval_ueV, rel=0.02)


def test_each_doubt_is_a_warning():
    rng = np.random.default_rng(0)
    values, short, far = chips.scan(rng, chips.DENSE, 3), chips.line(60, 1), chips.line(4000, 4)
    for source, words in [
        (values, "add its positions"),
        ((1000 * chips.DENSE, values), "positions' unit"),
        ((chips.DENSE / 10, rng.permutation(values)), "should be alike"),
        ((short, chips.scan(rng, short, 3)), "worth only"),
        ((far, abs(chips.scan(rng, far, 3) + 20 * rng.normal(size=len(far)))), "Give their errors"),
        (rng.permutation(np.append(chips.dots(rng, 40, 0), chips.dots(rng, 40, 12))), "No Rice law"),
    ]:
        assert words in " ".join(fit(source).warnings)
    assert not fit(np.sort(chips.dots(rng, 100, 3))).warnings


def test_errors_above_the_values_give_wide_intervals():
    values = [20, 35, 10, 25, 15, 30]
    vague, precise = (fit({"splitting (µeV)": values, "error": [error] * 6}) for error in (25, 2))
    assert vague.nu_interval_ueV[0] == 0 and vague.nu_interval_ueV[1] > 25
    assert np.ptp(vague.mean_interval_ueV) > 1.5 * np.ptp(precise.mean_interval_ueV)


@pytest.mark.parametrize("ratio", [0, 3])
@pytest.mark.slow
def test_coverage_where_errors_exceed_the_values(ratio):
    found, _ = chips.trials("8 with huge errors", ratio, 40)
    for name, (covered, _) in found.items():
        assert stats.binom.cdf(round(covered * 40), 40, 0.85) > 0.1, name
