"""Seeded synthetic measurements of a known well, processed as instruments and people do."""

import authors
import numpy as np
import paper
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import savgol_filter

WELLS = {"plain": authors.case("plain")[0], "wiggle": authors.case("wiggle")[0], "(B)": authors.design("b_reliable")}
FINE = np.arange(-17, 17, 0.02)
NOISES = {
    "uniform": lambda rng, ge: ge + rng.normal(0, 0.003, len(ge)),
    "strong": lambda rng, ge: ge + rng.normal(0, 0.01, len(ge)),
    "counting": lambda rng, ge: rng.binomial(5000, ge.clip(0)) / 5000,
}
PROCESSES = {
    "as measured": lambda z, ge: (z, ge),
    "linear regrid": lambda z, ge: (FINE, np.interp(FINE, z, ge)),
    "cubic regrid": lambda z, ge: (FINE, CubicSpline(z, ge)(FINE)),
    "nearest regrid": lambda z, ge: (FINE, ge[abs(FINE[:, None] - z).argmin(1)]),
    "mean of 3": lambda z, ge: (z, uniform_filter1d(ge, 3)),
    "mean of 5": lambda z, ge: (z, uniform_filter1d(ge, 5)),
    "Gaussian": lambda z, ge: (z, gaussian_filter1d(ge, 1.2)),
    "Savitzky-Golay": lambda z, ge: (z, savgol_filter(ge, 7, 2)),
    "rounded positions": lambda z, ge: (z.round(1), ge),
    "whole percent": lambda z, ge: (z, ge.round(2)),
}


def errors(well, noise, process, copies, models=("local",)):
    """For each model: ν's misses of the truth, and the stated errors."""
    grid, rng, found = WELLS[well].grid.z, np.random.default_rng(0), []
    spline, exact = make_interp_spline(grid, WELLS[well].ge, 5), paper.evaluate((grid, WELLS[well].ge))
    for _ in range(copies):
        z = np.arange(-18 + rng.random(), 18, 0.08)
        z, ge = PROCESSES[process](z, NOISES[noise](rng, spline(np.clip(z, grid[0], grid[-1]))))
        copy = paper.evaluate((z, ge)).predictions
        found.append([(copy[m].solution.nu_ueV - exact.in_model(m).nu_ueV, copy[m].uncertainties[0]) for m in models])
    return dict(zip(models, np.transpose(found, (1, 2, 0)), strict=True))
