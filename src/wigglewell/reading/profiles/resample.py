"""Samples on the solver's grid, with z = 0 at the well's centre."""

import math
from dataclasses import replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.well import SHARP_STEP, Grid, Profile, Well
from wigglewell.predict.noise import Noise
from wigglewell.predict.wafer import Measured, Points, Remarks
from wigglewell.reading.options import Reading
from wigglewell.reading.profiles import spectrum
from wigglewell.reading.profiles.direction import THICKEST_CAP, poor_ends
from wigglewell.reading.profiles.rounding import are_drawn_steps, averaged
from wigglewell.reading.profiles.samples import Samples
from wigglewell.reading.profiles.scatter import noise_of
from wigglewell.reading.profiles.wells import Found, find_well

RESOLVES_WIGGLE = 0.4  # nm: four points to the period π/k1
RESOLVES_INTERFACE = 5e-3  # the most that may alternate from point to point, as a share of the well's depth
GAP = 1.0  # nm: across a wider gap, a spline could swing
NOISE_REACH = 40.0  # nm of each barrier that show the noise
SHOWN_NM, SHOWN_POINTS = 80.0, 4000


def _is_stepped(samples: Samples) -> bool:
    """Most of its change comes in jumps between flat stretches, which rounding does not explain."""
    change = abs(np.diff(samples.ge))
    flat = np.pad(change == 0, 2)
    jumps = change[(flat[1:-3] & (flat[3:-1] | flat[4:])) | (flat[:-4] & flat[3:-1])]
    rounded = samples.quantum > 0 and np.median(change[change > 0]) < 1.5 * samples.quantum
    return bool(jumps.sum() > 0.6 * change.sum() and jumps.max() > 0.015 and not rounded)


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


def _part(samples: Samples, centre: float, first: float, last: float) -> Samples:
    """From just before `first` to just after `last`, with the centre as its origin."""
    used = slice(max(int(np.searchsorted(samples.z, first, "right")) - 1, 0), int(np.searchsorted(samples.z, last)) + 1)
    error = None if samples.error is None else samples.error[used]
    return replace(samples, z=samples.z[used] - centre, ge=samples.ge[used], error=error)


def _without_repeats(samples: Samples) -> Samples:
    z, ge = averaged(samples.z, samples.ge)
    return replace(samples, z=z, ge=ge, error=None if samples.error is None else averaged(samples.z, samples.error)[1])


def _spectrum(wide: Samples, half_width: float) -> spectrum.Spectrum | None:
    """Of the evenly sampled stretch around the well."""
    z, gaps = wide.z, np.diff(wide.z)
    spacing = float(np.median(gaps[(z[1:] > -half_width) & (z[:-1] < half_width)]))
    breaks = z[:-1][gaps > max(4 * spacing, GAP)]
    first, last = breaks[breaks < -half_width].max(initial=-np.inf), breaks[breaks > half_width].min(initial=z[-1])
    grid = Grid(spectrum.STEP, math.ceil(abs(z).max() / spectrum.STEP), half_width)
    covered = (grid.z >= z[z > first][0]) & (grid.z <= last)
    if len(z) < 30:
        return None
    return spectrum.measure(grid.z[covered], _smooth(grid, z, wide.ge, 3)[covered], half_width, spacing)


def _coarseness(near: Samples, half_width: float, noise: Noise | None) -> str | None:
    z, ge = near.z, near.ge
    gap = np.diff(z)[(z[1:] > -half_width) & (z[:-1] < half_width)].max()
    if gap > RESOLVES_WIGGLE:
        return (
            f"Points in the well lie up to {gap:.2f} nm apart. Above {RESOLVES_WIGGLE} nm, the sampling cannot "
            "resolve the 1.6 nm period of 2k1 reliably, and ν may be far off."
        )
    order, inside = 12, abs(z[6:-6]) < half_width + 1
    if near.layers or gap <= 0.02 or not inside.any():
        return None
    # Divided differences, scaled so that values which alternate from point to point give their amplitude.
    places, values = (np.lib.stride_tricks.sliding_window_view(x, order + 1)[inside] for x in (z, ge))
    stencil = 1 / ((places[:, :, None] - places[:, None, :]) / gap + np.eye(order + 1)).prod(2)
    alternating = (abs((stencil * values).sum(1)) / abs(stencil).sum(1)).max()
    floor = 0 if noise is None else 2.5 * np.sqrt(noise.slow.max() / np.median(np.diff(z)))
    if alternating > max(RESOLVES_INTERFACE * np.ptp(ge), floor):
        return f"Steps of {gap:.2g} nm do not resolve the sharpest feature, so ν may be off by several percent or more."
    return None


def _shown(samples: Samples, centre: float) -> Points:
    part, cap = _part(samples, centre, centre - SHOWN_NM, centre + SHOWN_NM), poor_ends(samples.z, samples.ge)[1]
    every = len(part.z) // SHOWN_POINTS + 1
    return Points(
        part.z[::every], part.ge[::every], samples.z[-1] - centre - cap if 0.2 < cap <= THICKEST_CAP else None
    )


def resample(samples: Samples, reading: Reading, remarks: Remarks) -> Measured:
    notes, warnings = remarks.notes, remarks.warnings
    well, centre = _locate(samples, reading, notes)
    half_width = max(centre - well.lower, well.upper - centre)
    barrier = np.interp([max(well.lower - 2, well.first), min(well.upper + 2, well.last)], samples.z, samples.ge).min()
    extent = half_width + Well(barrier_ge=float(np.clip(barrier, 0.05, 0.3))).extent_nm - Well().width_nm / 2 + 1
    near, wide = (
        _part(samples, centre, max(well.first, centre - reach), min(well.last, centre + reach))
        for reach in (extent, half_width + NOISE_REACH)
    )
    repeats = bool((np.diff(near.z) == 0).any())
    drawn = samples.layers or (repeats and are_drawn_steps(near.z, near.ge))
    seen = None if drawn or reading.noise == 0 else _spectrum(_without_repeats(wide), half_width)
    usual = "smooth" if seen or reading.noise else "linear" if drawn else "steps" if _is_stepped(near) else "smooth"
    how = reading.interpolation or usual
    if how == "smooth" and samples.layers and repeats:
        raise WigglewellError("its rows are layers with steps between them, so it cannot be smooth or noisy")

    jitter = 0.0
    if how == "smooth" and repeats:
        near = _without_repeats(near)
        jitter = float(np.median(np.diff(near.z))) / 12**0.5
        notes.append("Some positions stand twice. They are taken as rounded, and averaged (--interpolation).")
    z, ge = near.z, near.ge
    gaps = np.diff(z)[(z[1:] > -half_width) & (z[:-1] < half_width)]
    step = float(np.clip(np.median(gaps), SHARP_STEP, Well().max_step_nm)) if how == "smooth" else SHARP_STEP
    grid = Grid(step, math.ceil(extent / step), half_width)
    if how == "smooth":
        values = _smooth(grid, z, ge, 3 if seen or reading.noise else 5)
        notes.append("Points are joined by a smooth spline (--interpolation).")
    elif how == "steps" and not drawn:
        values = _cell_averages(grid, np.repeat((z[1:] + z[:-1]) / 2, 2), np.repeat(ge, 2)[1:-1])
        notes.append("The data is stepped: each step is kept abrupt, midway between two points (--interpolation).")
        if gaps.min() > 0.02:
            warnings.append(
                f"Sampling fixes each step only to ±{gaps.min() / 2:.2g} nm. A table of layers would be exact."
            )
    else:
        values = _cell_averages(grid, z, ge)
        notes.append("Points are joined by straight lines, and steps are kept abrupt (--interpolation).")

    noise = None
    if reading.noise != 0 and (how == "smooth" or seen or reading.noise):
        noise = noise_of(_without_repeats(near), Profile(grid, values), seen, jitter, reading, remarks)
    if noise:
        values[grid.z < z[0]], values[grid.z > z[-1]] = ge[:10].mean(), ge[-10:].mean()
    if how == "smooth" and (coarse := _coarseness(near, half_width, noise)):
        warnings.append(coarse)
    if max(z[0] + half_width, half_width - z[-1]) > -4:
        notes.append("A barrier is known for less than 4 nm, and is continued flat.")
    profile, points = Profile(grid, values), _shown(samples, centre)
    is_our_recipe = samples.marked and points.cap_nm is None and samples.z[-1] - samples.z[0] < 2 * extent + 5
    return Measured(
        profile=profile,
        assumptions=notes,
        warnings=warnings,
        noise=noise,
        growth=samples.comments.growth,
        stored=samples.comments.record_of(profile, samples.is_grown),
        doubt=samples.doubt,
        points=points,
        layers=[] if is_our_recipe else [row._replace(middle_nm=row.middle_nm - centre) for row in samples.rows],
        is_grown=samples.is_grown,
        layout=remarks.layout,
    )
