"""An objective that reads the profile itself, and a figure of one's own."""

import numpy as np
import paper
import pytest
from matplotlib.figure import Figure

import wigglewell as ww
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost, space_of

ONCE = ww.Optimizer(starts=1)


def inner(profile):
    return profile.ge[abs(profile.grid.z) < profile.grid.half_width - 1]


def with_a_peak(s, profile, weight=10.0):
    return 1000 / s.quantile_ueV(0.05) + weight * inner(profile).max()


def with_a_norm(s, profile, weight=10.0):
    return 1000 / s.quantile_ueV(0.05) + weight * np.mean(inner(profile) ** 16) ** (1 / 16)


def test_its_gradient_is_that_of_finite_differences():
    problem = Problem("reliable")
    cost, space, rng = make_cost(problem, with_a_norm), space_of(problem), np.random.default_rng(0)
    ge = problem.well.filled(0.05).ge + 0.02 * np.cos(3.9 * space.grid.z)
    change = 1e-6 * space.grown_matrix @ rng.normal(size=space.grown_matrix.shape[1])
    expected = (cost.at(ge + change).value - cost.at(ge - change).value) / 2
    assert cost.gradient(cost.at(ge)) @ change == pytest.approx(expected, rel=1e-4)


def test_a_kink_does_not_stop_the_optimiser_short_of_a_smooth_rival():
    sharp, smooth = (paper.optimize(one, optimizer=ONCE) for one in (with_a_peak, with_a_norm))
    rival = paper.evaluate(smooth)
    assert sharp.status == "converged" and sharp.cost < with_a_peak(rival, rival.profile)


@pytest.mark.parametrize(
    "settings",
    [
        {"optimizer": ww.Optimizer(method="penalty")},
        {"optimizer": ONCE, "layers": True, "growth": ww.Growth(0.3), "well": ww.Well(48)},
    ],
    ids=["penalty", "layers"],
)
def test_a_weight_lowers_the_peak(settings):
    designs = (paper.optimize(with_a_peak, options={"weight": weight}, **settings) for weight in (0, 20))
    free, gentle = (inner(paper.evaluate(design).profile).max() for design in designs)
    assert gentle < 0.85 * free


def test_one_panel_in_ones_own_axes_with_mathematics_in_a_title_alone(tmp_path):
    ww.save(paper.evaluate(ww.Well()), named := tmp_path / "_$x$.nc")
    ax = Figure((3.4, 2.4)).subplots()
    assert ww.plot(named, panel="spectrum", ax=ax, **{"$w = 0$": named}) is ax.figure
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [r"$\_$\$x\$.nc", "$w = 0$"]
    assert ww.plot(named, panel="coupling").get_figwidth() == 3.4
    with pytest.raises(ww.WigglewellError, match="no formula"):
        ww.plot(**{r"$\nope$": named})
