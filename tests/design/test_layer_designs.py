import re
from itertools import pairwise, product

import numpy as np
import pandas as pd
import paper
import pytest
from hypothesis import given, strategies as st
from paper import evaluate, optimize

from wigglewell import (
    Device,
    Growth,
    Optimizer,
    Scenario,
    Strain,
    Well,
    WigglewellError,
    export,
    load,
)
from wigglewell.design.finishing import segments
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.steps import Step

SMALL = {"well": Well(width_ml=36), "growth": Growth(0.25), "optimizer": Optimizer(starts=1), "layers": True}


def exported(design, folder):
    """Each layer between the barriers, as its monolayers and its Ge."""
    found = export(design, recipe=folder / "recipe.csv")
    assert found["recipe"].nu_ueV == pytest.approx(design.nu_ueV.item(), rel=2e-3)
    table = pd.read_csv(folder / "recipe.csv", comment="#")
    assert (np.diff(table.ge_fraction) != 0).all()
    counts = table.thickness_nm.to_numpy()[1:-1] / MONOLAYER
    assert counts == pytest.approx(counts.round(), abs=1e-5)
    return counts.round().astype(int), table.ge_fraction.to_numpy()[1:-1]


@pytest.mark.parametrize("model", ["local", "atomistic"])
def test_export_writes_exactly_the_layers(model, tmp_path):
    design = optimize("max_deterministic", model=model, **SMALL)
    counts, levels = exported(design, tmp_path)
    free = np.trim_zeros(design.coefficients.values - 0.3) + 0.3
    assert np.repeat(levels, counts) == pytest.approx(free, abs=1e-12)
    assert (design.status, design.sizes["term"]) == ("converged", 36 + 16)
    weight = np.tanh((design.z + 18 * MONOLAYER) / 0.5) - np.tanh((design.z - 18 * MONOLAYER) / 0.5)
    assert np.average(design.recipe_ge_fraction, weights=weight) == pytest.approx(0.05, abs=2e-5)


def test_a_thinnest_layer_and_a_highest_fraction(tmp_path):
    counts, levels = exported(optimize("max_deterministic", thinnest_layer_ml=3, highest_ge=0.2, **SMALL), tmp_path)
    assert counts.min() >= 3 and levels.min() >= 0 and levels.max() == pytest.approx(0.2)


def test_a_shutter_takes_the_budget_as_a_limit_and_prints_its_layers(tmp_path, capsys):
    flags = "--objective max_deterministic --shutter --interdiffusion-nm 0.25 --width-ml 36 --starts 1 --budget 0.06"
    assert paper.main(["optimize", *flags.split(), "-o", str(tmp_path / "mine.nc")]) == 0
    rows = re.findall(r"^ +\d+ +(\d+) +[\d.]+ +(\d+)$", capsys.readouterr().out, re.MULTILINE)
    counts, levels = exported(design := load(tmp_path / "mine.nc"), tmp_path)
    assert [(int(count), int(ge) / 100) for count, ge in rows] == list(zip(counts, levels, strict=True))
    assert set(levels) == {0, 0.3} and design.mean_ge_fraction <= 0.06


def test_sharp_planes_need_no_shear_but_fail_at_a_step_unless_they_are_designed_for_it():
    def found(*scenarios):
        settings = SMALL | {"growth": Growth(0.1), "device": (device := Device(strain=Strain(xy=0)))}
        design = optimize("max_deterministic", scenarios=scenarios, **settings)
        return evaluate(design, device).to_dict()

    flat, stepped = found(), found(Scenario(), Scenario(step_share=0.5))
    # The two halves of the dot meet the wave 2k0 with phases that differ by 2k0 ML.
    assert flat["nu_ueV"] > 1000
    assert flat["nu_at_step_ueV"] / flat["nu_ueV"] == pytest.approx(abs(np.cos(9.6 * MONOLAYER)), abs=0.03)
    assert stepped["nu_at_step_ueV"] > 1.01 * flat["nu_at_step_ueV"]


@given(st.floats(0, 1), st.floats(0.004, 0.05), st.integers(0, 99))
def test_a_step_is_the_mean_of_two_profiles_and_has_its_transpose(share, spacing, seed):
    z, step = spacing * np.arange(-100, 101), Step(share, spacing)
    expected = (1 - share) * np.sin(4 * z) + share * np.sin(4 * (z - MONOLAYER))
    assert step.mixed(np.sin(4 * z))[40:-3] == pytest.approx(expected[40:-3], abs=1e-4)
    a, b = np.random.default_rng(seed).normal(size=(2, len(z)))
    assert a @ step.mixed(b) == pytest.approx(step.transposed(a) @ b)


@given(st.lists(st.floats(0, 1), min_size=4, max_size=9), st.integers(1, 4))
def test_thick_layers_are_the_nearest_of_all(levels, thinnest):
    levels, errors = np.array(levels), []
    for cuts in product((0, 1), repeat=len(levels) - 1):
        edges = [0, *(np.flatnonzero(cuts) + 1), len(levels)]
        if np.diff(edges).min() >= thinnest:
            errors.append(sum(levels[a:b].var() * (b - a) for a, b in pairwise(edges)))
    edges, chosen = segments(levels, thinnest)
    assert np.diff(edges).min() >= thinnest
    assert ((np.repeat(chosen, np.diff(edges)) - levels) ** 2).sum() == pytest.approx(min(errors), abs=1e-9)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"layers": True}, "need a growth response"),
        ({"thinnest_layer_ml": 2}, "need layers"),
        (SMALL | {"highest_ge": 0.01}, "highest_ge = 0.01"),
        (SMALL | {"shutter": True, "max_slope_per_nm": 0.2}, "asks for ramps"),
        (SMALL | {"optimizer": Optimizer("penalty")}, "need the method barrier"),
    ],
)
def test_layers_that_cannot_be(settings, words):
    with pytest.raises(WigglewellError, match=words):
        optimize(**settings)
