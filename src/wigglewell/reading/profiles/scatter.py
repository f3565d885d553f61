"""How noisy each part of a profile is: from its spectrum, its rounding, and what the file or the user declares."""

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.well import Profile
from wigglewell.predict.noise import Noise, low_pass
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Reading
from wigglewell.reading.profiles.samples import Samples
from wigglewell.reading.profiles.spectrum import Spectrum

EXACT = 1e-4  # a smaller error of a point is worth under 1 µeV
UNDERSTATED = 1.7  # a declared density stands, unless the spectrum shows this many times as much
LONGEST_STAIR = 0.4  # nm; over a longer stretch, a rounding error averages out at 2k1


def _of_rounding(samples: Samples, z: Array) -> Array:
    """Equal neighbours share one error. A long flat stretch is most likely exact."""
    x, ge = samples.z, samples.ge
    changes = ((x[1:] + x[:-1]) / 2)[np.diff(ge) != 0]
    if samples.quantum < 12**0.5 * EXACT or len(changes) < 2:
        return np.zeros(len(z))
    after = np.searchsorted(changes, z).clip(1, len(changes) - 1)
    stair, nearest = (
        changes[after] - changes[after - 1],
        np.minimum(abs(z - changes[after]), abs(z - changes[after - 1])),
    )
    return samples.quantum**2 / 12 * np.minimum(stair, LONGEST_STAIR) * np.exp(-((nearest / 0.25) ** 2))


def noise_of(
    samples: Samples, profile: Profile, seen: Spectrum | None, jitter: float, reading: Reading, remarks: Remarks
) -> Noise | None:
    """`samples` has each position once, and the grid's origin. `jitter` is the error of a position, in nm."""
    z, step = profile.grid.z, profile.grid.step
    spacing = np.interp(z, samples.z, np.gradient(samples.z), 0, 0)
    level = low_pass(profile.ge, step).clip(0, 1)
    densities, sources = np.zeros((2, len(z))), []
    if reading.noise or (samples.error is not None and samples.error.max() > EXACT):
        error = reading.noise or np.interp(z, samples.z, samples.error)  # type: ignore[arg-type]
        densities += error**2 * spacing
        sources.append("as given" if reading.noise else "from the file's error column")
    if seen:
        counting = level * (1 - level) / max(seen.barrier_ge * (1 - seen.barrier_ge), 1e-3)
        found = np.outer([seen.slow, seen.fast], (seen.uniform + (1 - seen.uniform) * counting) * (spacing > 0))
        outside = abs(z) > profile.grid.half_width
        larger = found[:, outside].sum(1) > UNDERSTATED * densities[:, outside].sum(1)
        if larger.any():
            densities = np.where(larger[:, None] | (not sources), found, densities)
            sources.append("from its spectrum in the barriers" + (", which shows more" if sources else ""))
    rounding = _of_rounding(samples, z) + (jitter * np.gradient(level, step)) ** 2 * spacing
    if (rounding > densities[0]).any():
        densities = np.maximum(densities, rounding)
        sources.append("from rounding")
    if not sources:
        return None
    per_point = 100 * np.sqrt(densities[0].max() / 0.1)
    remarks.notes.append(f"Noise is up to {per_point:.2g} % Ge in each 0.1 nm, {', and '.join(sources)} (--noise).")
    if seen and seen.sharp and seen.fast < 0.3 * seen.slow:
        remarks.warnings.append(
            "The well has sharp features, whose waves near 2k0 the data has lost. So ν may be far off."
        )
    return Noise(densities[0], densities[1], seen.blur, seen.sharp) if seen else Noise(*densities)
