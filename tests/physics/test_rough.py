"""The dot over rough interfaces, against limits that have a closed form and against a prototype."""

from dataclasses import replace

import authors
import numpy as np
import pandas as pd
import paper
import pytest

import wigglewell as ww
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rough.dot import Wafer
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.rough.level import level_of
from wigglewell.physics.rough.sample import Landscapes
from wigglewell.physics.stack import Stack

REFERENCE = pd.read_csv(authors.DATA / "rough.csv", dtype={"monolayers": str})
BLUR, SHUTTER = ww.Growth(0.3), "22 2 10 2 9 3 9 3 10 2 11"


def wafer(monolayers, shear=0.001, roughness=Roughness()):
    sizes = np.array(monolayers.split(), float)
    edges = MONOLAYER * (np.append(0, sizes.cumsum()) - sizes.sum() / 2)
    stack = Stack.of_levels(edges, 0.3 * (1 - np.arange(len(edges) + 1) % 2))
    device = ww.Device(strain=ww.Strain(xy=shear))
    return Wafer(stack.crystal(ww.Well(sizes.sum()).grid, BLUR), stack, BLUR, device, roughness)


def flat(one, stack=None):
    grid = one.crystal.grid
    return AtomisticModel.alone(grid, one.device).solve((stack or one.stack).crystal(grid, BLUR).ge)


class NoAlloy:
    def standard_normal(self, shape):
        return np.zeros(shape)


def test_without_roughness_a_small_splitting_follows_the_rice_law():
    one = wafer("74", shear=0)
    values, law = one.in_landscape(None, np.random.default_rng(0), 1500).excitations_ueV, flat(one).splitting
    assert values.mean() == pytest.approx(law.mean_ueV, abs=3 * law.std_ueV / np.sqrt(len(values)))
    assert np.quantile(values, [0.25, 0.9]) == pytest.approx(law.quantile_ueV(np.array([0.25, 0.9])), rel=0.07)


def test_a_splitting_past_the_orbital_energy_leaves_that_as_the_lowest_excitation():
    one = wafer("13", shear=0.003)
    assert flat(one).nu_ueV > 5000
    assert one.in_landscape(None, NoAlloy(), 1).excitations_ueV == pytest.approx(3000, rel=0.005)


def test_heights_that_are_the_same_everywhere_give_the_stack_of_those_thicknesses():
    one, heights = wafer("13"), np.array([0.1, -0.07])
    found = one.in_landscape(np.tile(heights, (16, 16, 1)), NoAlloy(), 1)
    assert found.excitations_ueV == pytest.approx(
        flat(one, replace(one.stack, edges=one.stack.edges + heights)).nu_ueV, rel=1e-3
    )
    assert abs(found.centres_nm).max() < 1e-6


def test_a_tilt_lowers_a_wiggles_nu_by_the_dots_gaussian():
    one, tilt, wave_number = wafer(SHUTTER), 0.02, 2 * np.pi / 1.67
    one = replace(one, device=one.device.changed({"shear": 0.0002}))  # so that the orbital states stay far off
    heights = tilt * one.axes[0][:, None, None] + np.zeros((16, 16, len(one.stack.edges)))
    found = one.in_landscape(heights, NoAlloy(), 1)
    factor = np.exp(-((wave_number * tilt * dot_length(MASS_T, 3.0)) ** 2) / 4)
    assert factor < 0.85 and found.excitations_ueV / flat(one).nu_ueV == pytest.approx(factor, rel=0.02)


def test_the_heights_have_their_covariance():
    roughness, edges, x = Roughness(0.2, 20, 3), np.array([0.0, 2.0]), 5.0 * np.arange(6)
    rng = np.random.default_rng(0)
    heights = np.array([roughness.drawn(edges, x, x, rng) for _ in range(4000)])
    found = np.mean(heights[:, :1, :1, :1] * heights, axis=0)
    expected = np.exp(-(x[:, None, None] ** 2 + x[:, None] ** 2) / 20**2 - edges / 3)
    assert found / 0.2**2 == pytest.approx(expected, abs=0.06)


def of_row(row):
    return wafer(row.monolayers, row.shear, Roughness(row.rms_nm, row.length_nm, row.depth_nm))


@pytest.mark.parametrize("row", list(REFERENCE.itertuples()), ids=lambda row: str(row.Index))
def test_the_level_spread_against_the_prototype(row):
    one = of_row(row)
    level = level_of(AtomisticModel.alone(one.crystal.grid, one.device), one.stack, BLUR, one.roughness)
    assert level.spread_meV == pytest.approx(row.level_spread_meV, rel=0.03)
    assert level.pull * dot_length(MASS_T, 3.0) == pytest.approx(row.dot_shift_rms_nm, rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("row", list(REFERENCE.iloc[[1, 2]].itertuples()), ids=lambda row: str(row.Index))
def test_the_dots_against_the_prototype(row):
    one = of_row(row)
    found = Landscapes([one.dots(number) for number in range(30)], flat(one).splitting)
    assert found.law.mean_ueV == pytest.approx(row.mean_ueV, rel=0.06)
    assert found.shift_nm == pytest.approx(row.dot_shift_rms_nm, rel=0.2)


def test_the_model_gives_one_answer_in_every_outlet(tmp_path, monkeypatch):
    monkeypatch.setattr("wigglewell.physics.rough.sample.FEWEST", 3)
    recipe, keywords = authors.DATA.parents[1] / "config/recipes/thin_well.csv", {"roughness_nm": 0.3, "precision": 0.5}
    found = paper.evaluate(recipe, model="rough", cores=2, **keywords)
    record = found.to_dict()
    assert found.mean_ueV == record["mean_ueV"] == paper.evaluate(recipe, model="rough", cores=1, **keywords).mean_ueV
    assert found.quantile_ueV(0.25) == record["quantiles_ueV"]["0.25"] < found.mean_atomistic_ueV
    assert (
        found.mean_sampling_error_ueV > 0 < record["sampling_errors"]["dot_shift_nm"] and found.guaranteed_ueV is None
    )
    assert "only a guess" in " ".join(found.assumptions) and "its own length" in " ".join(found.warnings)
    ww.save(found, tmp_path / "rough.nc")
    stored = ww.load(tmp_path / "rough.nc")
    assert stored.excitation_ueV.mean() == pytest.approx(stored.mean_ueV) == found.mean_ueV
    assert "one landscape" in ww.plot(stored).axes[0].get_title("left")


def test_a_profile_of_points_is_refused_with_advice():
    profile = authors.DATA / "profiles/b_reliable.csv"
    with pytest.raises(ww.WigglewellError, match=r"has none\. Give the table of layers"):
        paper.evaluate(profile, model="rough", roughness_nm=0.2)
    found = paper.evaluate(profile, roughness_nm=0.2)
    assert found.level_spread_meV is None and "no level spread" in found.warnings[0]
