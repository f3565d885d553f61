"""How near the next state may come: random planes, solved in full, against the atomistic model's Rice law.

The case is a hard one: two wells with the same mean Ge and a wiggle in only one, which the field tunes through their
crossing.
"""

import common  # noqa: F401
import numpy as np

from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.spectrum import Ladder, from_near
from wigglewell.physics.well import Well

DRAWS = 4000
well, bands = Well(100), compute_bands(Device().strain)


def compare(barrier: float, field_mv_nm: float) -> tuple[float, str]:
    z, model = well.grid.z, AtomisticModel(well.grid, bands, Device(field_mv_nm))
    added = barrier * np.exp(-((z / 1.2) ** 2)) + 0.04 + 0.02 * (1 + np.tanh(z)) * np.cos(3.76 * z)
    state = model.solve(well.filled(added).ge)
    planes, law, rng, gaps = state.planes, state.splitting, np.random.default_rng(0), []
    for _ in range(DRAWS):
        ge = planes.ge + rng.standard_normal(len(planes.z)) * np.sqrt(abs(planes.ge * (1 - planes.ge)) / model.atoms)
        spacing = model.tables.lattice.spacing(ge)
        z = spacing.cumsum() - spacing / 2
        band = model.band(Planes(planes.first, z - z.mean() + planes.z.mean(), ge))
        pair = from_near(band, state.pair.vectors) or Ladder(band, state.energy).lowest_pair()
        gaps.append(1e3 * np.diff(pair.energies).item())
    mean, std, below = np.mean(gaps) / law.mean_ueV, np.std(gaps) / law.std_ueV, np.mean(gaps < law.quantile_ueV(0.01))
    found = f"mean {mean - 1:+.1%}, spread {std - 1:+.1%}, {below:.1%} of dots below the 1 % quantile"
    return 1e3 * state.next_state_meV / (law.nu_ueV + 3 * law.sigma_ueV), f"ν = {law.nu_ueV:.0f}: {found}"


for room, text in sorted(compare(b, f) for b in (0.12, 0.24) for f in (-0.5, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.4, 0.8)):
    print(f"next state at {room:4.1f} (ν + 3σ), {text}")
