"""The chain against an independent derivation and against the full model, and the runs that it ranks."""

import numpy as np
import pandas as pd
import pytest
from authors import DATA
from hypothesis import given, settings, strategies as st
from numpy.polynomial import polynomial

import wigglewell as ww
from wigglewell.guarantee import runs
from wigglewell.guarantee.ranking import Ranker, fill_the_lowest
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.physics.bands import no_bands
from wigglewell.physics.chain import cubics_on
from wigglewell.physics.critical import critical_thickness_nm
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.atomistic.planes import Lattice, relaxed_nm
from wigglewell.physics.models.atomistic.tables import Tables
from wigglewell.recommending.recipes import Recipe


def test_its_parameters_are_the_prototypes():
    x, *expected, slope_of_g = pd.read_csv(DATA / "chain.csv", comment="#").values.T
    cubics = cubics_on(relaxed_nm(0.3)) / 1e3
    found = polynomial.polyval(x, cubics[:6].T)
    found[0] += Tables(Lattice(relaxed_nm(0.3), 0.0)).zero / 1e3
    assert found == pytest.approx(np.array(expected), abs=2e-4)
    assert polynomial.polyval(x, polynomial.polyder(cubics[6])) == pytest.approx(slope_of_g, abs=1e-4)


def both(recipe, device, blur_nm, **options):
    growth, stack = ww.Growth(blur_nm), recipe.stack
    laws, chains = Ranker(device, growth, [ww.Scenario()], **options).solve(stack, stack.edges[None])
    full = AtomisticModel.alone(recipe.grid, device).solve(stack.crystal(recipe.grid, growth).ge)
    return laws.nu_ueV.item(), laws.sigma_ueV.item(), chains, full


@settings(max_examples=25)
@given(st.integers(8, 14), st.integers(0, 2), st.integers(10, 30), st.floats(2, 7), st.sampled_from([0.3, 0.4]))
def test_it_follows_the_full_model(top, slabs, percent, field, barrier):
    recipe = Recipe((*(8, 4) * slabs, top), (percent,) * slabs, barrier)
    nu, sigma, chains, full = both(recipe, ww.Device(field, strain=ww.Strain(xy=0.001, substrate_ge=barrier)), 0.3)
    assert nu == pytest.approx(full.nu_ueV, rel=0.07, abs=0.5 * sigma) and sigma == pytest.approx(
        full.sigma_ueV, rel=0.07
    )
    assert chains.has_a_state_within(1.3 * full.next_state_meV) and not chains.has_a_state_within(1.0)


def test_the_shear_has_the_full_models_sign_on_the_lattice():
    even, odd = (both(Recipe((14,)), ww.Device(lattice_offset_ml=offset), 0.1) for offset in (0, 1))
    assert (even[0], odd[0]) == pytest.approx((even[3].nu_ueV, odd[3].nu_ueV), rel=0.03) and odd[0] > 1.1 * even[0]
    lowest = min(both(Recipe((14,)), ww.Device(lattice_offset_ml=one), 0.1)[0] for one in np.arange(0, 2, 0.125))
    assert both(Recipe((14,)), ww.Device(), 0.1, at_any_offset=True)[0] == pytest.approx(lowest, abs=0.05 * odd[0])


def test_ranked_runs_give_the_guarantee_of_all_runs(monkeypatch):
    recipe, growth = Recipe((10, 5, 7, 6, 8), (21, 20)), ww.Growth(0.3)
    monkeypatch.setattr(runs, "MOST_RUNS", 150)
    plan = WorstCase(growth.grow(recipe.profile), ww.Device(), ww.Tolerances(layer_error_nm=0.1), "atomistic", no_bands)
    ranked = runs.over_runs(plan, recipe.stack, growth)
    monkeypatch.setattr(runs, "_guesses", lambda *arguments: np.zeros(len(arguments[-1])))
    every = runs.over_runs(plan, recipe.stack, growth)
    assert (ranked.guarantee[0], ranked.error_ueV) == pytest.approx((every.guarantee[0], every.error_ueV), rel=1e-4)


@pytest.mark.parametrize(("scatter", "most_solved"), [(0.01, 120), (0.3, 400)])
def test_poor_guesses_only_cost_time(scatter, most_solved):
    rng, known = np.random.default_rng(0), np.full(400, np.nan)
    true = rng.uniform(500, 1000, 400)
    known[:12] = true[:12]
    filled = fill_the_lowest(known, true * rng.lognormal(0, scatter, 400), true.__getitem__, 0.12)
    assert np.quantile(filled, 0.1) == np.quantile(true, 0.1) and np.isfinite(known).sum() <= most_solved


def test_the_critical_thickness_solves_its_equation():
    strain = relaxed_nm(0.3) / relaxed_nm(0) - 1
    found = critical_thickness_nm(strain)
    assert found > 5  # the other root lies within the line's core
    assert 4 * np.pi * strain * 1.28 * found == pytest.approx(0.384 * 0.93 * (np.log(found / 0.384) + 1), rel=1e-3)
