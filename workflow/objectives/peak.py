"""An objective that also reads the profile. docs/objectives.md shows how to use it."""

import numpy as np

from wigglewell import Profile, Splitting


def tail_and_peak(s: Splitting, profile: Profile, weight: float = 0.0) -> float:
    """Raise the 5th percentile of the splitting, and pay for the highest Ge fraction in the well."""
    inner = profile.ge[abs(profile.grid.z) < profile.grid.half_width - 0.3]
    peak = np.mean(inner**16) ** (1 / 16)  # a smooth stand-in for inner.max()
    return 1000 / s.quantile_ueV(0.05) + weight * peak
