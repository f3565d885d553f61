"""Samples on the solver's grid, with z = 0 at the well's centre."""

import math
from dataclasses import dataclass, field

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import SHARP_STEP, Grid, Profile, Well
from wigglewell.reading.noise import QUIET, estimate_variance
from wigglewell.reading.options import Reading
from wigglewell.reading.samples import Samples
from wigglewell.reading.wells import Found, find_well

RESOLVES_WIGGLE = 0.4  # nm: four points to the period π/k1
GAP = 1.0  # nm: across a wider gap, a spline could swing


@dataclass(frozen=True, eq=False)
class Measured:
    """A profile as it was read. `noise` is a point's variance times the points' spacing, or None for clean data."""

    profile: Profile
    assumptions: list[str]
    warnings: list[str] = field(default_factory=list)
    noise: Array | None = None
    device: Device | None = None  # the one that a stored design was made for
    growth: Growth = field(default_factory=Growth)  # the response that a recipe of ours was made for


def _interpolation(z: Array, ge: Array) -> str:
    """Data is stepped if most of its change comes in jumps between flat stretches."""
    if (np.diff(z) == 0).any():
        return "linear"
    change = abs(np.diff(ge))
    flat = np.pad(change == 0, 2)
    jump = (flat[1:-3] & (flat[3:-1] | flat[4:])) | (flat[:-4] & flat[3:-1])
    return "steps" if change[jump].sum() > 0.6 * change.sum() and change[jump].max() > 0.015 else "smooth"


def _cell_averages(grid: Grid, z: Array, ge: Array) -> Array:
    within = grid.step * ((np.arange(16) + 0.5) / 16 - 0.5)
    return np.interp(grid.z[:, None] + within, z, ge).mean(1)


def _smooth(grid: Grid, z: Array, ge: Array, degree: int) -> Array:
    """At 0.27 nm steps, a cubic spline would mirror a part of the 2k1 wiggle onto 2k0. A quintic one does not."""
    from scipy.interpolate import make_interp_spline

    values = np.interp(grid.z, z, ge)
    for run in np.split(np.arange(len(z)), np.flatnonzero(np.diff(z) > GAP) + 1):
        if len(run) > degree:
            covered = (grid.z >= z[run[0]]) & (grid.z <= z[run[-1]])
            values[covered] = make_interp_spline(z[run], ge[run], degree)(grid.z[covered])
    return values


def _locate(samples: Samples, reading: Reading, notes: list[str]) -> tuple[Found, float]:
    if samples.marked:
        centre, width = samples.marked
        well, source = (
            Found(centre - width / 2, centre + width / 2, samples.z[0], samples.z[-1]),
            "as the file marks it",
        )
    else:
        well, source = find_well(samples, reading.well, notes), "midway between its interfaces"
        centre = (well.lower + well.upper) / 2
    if reading.centre_nm is not None:
        centre, source = samples.sign * reading.centre_nm, "as given"
        if not well.lower < centre < well.upper:
            raise WigglewellError(f"--centre-nm {reading.centre_nm:g} lies outside the well")
    notes.append(
        f"The well is {well.upper - well.lower:.2f} nm wide. Its centre, z = 0, is at "
        f"{round(samples.sign * centre, 2) + 0.0:.2f} nm on the file's axis, {source} (--centre-nm)."
    )
    return well, centre


def _variance(samples: Samples, used: slice, z: Array, half_width: float, reading: Reading) -> tuple[Array | None, str]:
    if reading.noise is not None:
        return (np.full(len(z), reading.noise**2) if reading.noise else None), "as given"
    if samples.error is not None and samples.error[used].max() > QUIET:
        return samples.error[used] ** 2, "from the file's error column"
    return estimate_variance(z, samples.ge[used], half_width), "estimated from the barriers"


def resample(samples: Samples, reading: Reading, notes: list[str]) -> Measured:
    well, centre = _locate(samples, reading, notes)
    half_width = max(centre - well.lower, well.upper - centre)
    barrier = np.interp([max(well.lower - 2, well.first), min(well.upper + 2, well.last)], samples.z, samples.ge).min()
    extent = half_width + Well(barrier_ge=float(np.clip(barrier, 0.05, 0.3))).extent_nm - Well().width_nm / 2 + 1
    first, last = max(well.first, centre - extent), min(well.last, centre + extent)
    used = slice(max(int(np.searchsorted(samples.z, first, "right")) - 1, 0), int(np.searchsorted(samples.z, last)) + 1)
    z, ge = samples.z[used] - centre, samples.ge[used]

    how = reading.interpolation or _interpolation(z, ge)
    gaps = np.diff(z)[(z[1:] > -half_width) & (z[:-1] < half_width)]
    if how == "smooth" and (np.diff(z) == 0).any():
        raise WigglewellError("a position stands twice, as at a step, so --interpolation smooth cannot apply")
    step = float(np.clip(np.median(gaps), SHARP_STEP, Well().max_step_nm)) if how == "smooth" else SHARP_STEP
    grid, variance, warnings = Grid(step, math.ceil(extent / step), half_width), None, []
    if how == "smooth":
        variance, source = _variance(samples, used, z, half_width, reading)
        values = _smooth(grid, z, ge, 5 if variance is None else 3)
        notes.append("Points are joined by a smooth spline (--interpolation).")
    elif how == "steps":
        values = _cell_averages(grid, np.repeat((z[1:] + z[:-1]) / 2, 2), np.repeat(ge, 2)[1:-1])
        notes.append("The data is stepped: each step is kept abrupt, midway between two points (--interpolation).")
    else:
        values = _cell_averages(grid, z, ge)
        notes.append("Points are joined by straight lines, and steps are kept abrupt (--interpolation).")
    if how == "smooth" and gaps.max() > RESOLVES_WIGGLE:
        warnings.append(
            f"Points in the well lie up to {gaps.max():.2f} nm apart. Above {RESOLVES_WIGGLE} nm, the sampling cannot "
            "resolve the 1.6 nm period of 2k1 reliably, and ν may be far off."
        )
    elif how == "steps" and gaps.min() > 0.02:
        warnings.append(f"Sampling fixes each step only to ±{gaps.min() / 2:.2g} nm. A table of layers would be exact.")
    if max(z[0] + half_width, half_width - z[-1]) > -4:
        notes.append("A barrier is known for less than 4 nm, and is continued flat.")
    if variance is None:
        return Measured(Profile(grid, values), notes, warnings, growth=samples.growth)
    values[grid.z < z[0]], values[grid.z > z[-1]] = ge[:10].mean(), ge[-10:].mean()
    notes.append(
        f"Noise is up to {100 * np.sqrt(variance.max()):.2g} % Ge a point, {source}, and uncorrelated (--noise)."
    )
    return Measured(Profile(grid, values), notes, warnings, np.interp(grid.z, z, variance * np.gradient(z), 0, 0))
