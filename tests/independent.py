"""Checks of a design that share no code with the optimiser's constraints."""

import json
from dataclasses import replace

import numpy as np
import pytest

from wigglewell.design.problem import Problem
from wigglewell.physics.well import Profile
from wigglewell.request.validation import parse


def problem_of(design):
    return parse(Problem, json.loads(design.parameters))


def _series(design, z):
    constant, cosines, sines = np.split(design.coefficients.values, [1, design.sizes["term"] // 2 + 1])
    period = design.period_nm.item()
    waves = np.exp(2j * np.pi / period * np.outer(z, np.arange(1, len(sines) + 1)))
    return (constant + np.sqrt(2) * (waves @ (cosines - 1j * sines)).real) / np.sqrt(period)


def _programmed(design, z):
    well = problem_of(design).well
    half = well.width_ml * 0.543 / 8
    indicator = (np.tanh((z + half) / well.lower_interface_nm) - np.tanh((z - half) / well.upper_interface_nm)) / 2
    return well.barrier_ge * (1 - indicator) + indicator * _series(design, z), indicator / (2 * half)


def assert_feasible(design):
    problem, z = problem_of(design), np.linspace(design.z[0].item(), design.z[-1].item(), 20011)
    barrier, (ge, weight) = problem.well.barrier_ge, _programmed(design, z)
    stored = design.get("recipe_ge_fraction", design.ge_fraction).values
    assert _programmed(design, design.z.values)[0] == pytest.approx(stored, abs=1e-12)
    assert -5e-5 < ge.min() < ge.max() < barrier + 5e-5
    assert np.trapezoid(weight * ge, z) == pytest.approx(problem.budget, abs=1e-6)
    assert design.sizes["term"] // 2 / design.period_nm <= problem.cutoff / 0.543 * (1 + 1e-12)
    assert abs(_series(design, np.linspace(0, design.period_nm.item(), 20011))).max() < barrier + 5e-5
    return abs(np.gradient(ge, z)).max()


def on_finer_grid(design):
    """The profile on a grid twice as fine, clipped to its range."""
    well = problem_of(design).well
    grid = replace(well, max_step_nm=well.grid.step / 2).grid
    return Profile(grid, np.clip(_programmed(design, grid.z)[0], 0, well.barrier_ge))
