"""Value and gradient of (B) with its penalties: ours, against the authors' numerics written in SciPy."""

from common import seconds  # isort: skip

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh, splu

from wigglewell.design.objectives import reliable
from wigglewell.design.penalty import Penalised
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models.base import dot_length

problem = Problem()
well, bands, space = problem.well, compute_bands(problem.device.strain), Space(problem.well, problem.cutoff)
z, dz = np.linspace(-34.5, 34.5, 8192, endpoint=False, retstep=True)
window = well.indicator_at(z)
passed = 2 * np.pi * np.fft.rfftfreq(len(z), dz) <= space.k_cutoff
laplacian = sparse.diags_array(
    [1.0, 1.0, -2.0, 1.0, 1.0], offsets=[1 - len(z), -1, 0, 1, len(z) - 1], shape=(len(z),) * 2
)
kinetic = -HBAR2_2M0 / (bands.mass_l * dz**2) * laplacian
c2, c4 = (np.pad(c, 15 - len(c) // 2) for c in (bands.c2, bands.c4))


def low_pass(x: Array) -> Array:
    return np.fft.irfft(passed * np.fft.rfft(x))


def theirs(x: Array) -> tuple[float, Array]:
    """8192 periodic points, ten eigenpairs by shift-invert, a sparse LU, and 31 harmonics per call."""
    ge = 0.3 * (1 - window) + window * low_pass(x)
    potential = 500 * ge - 5 * z
    hamiltonian = (kinetic + sparse.diags_array(potential)).tocsc()
    energies, states = eigsh(hamiltonian, k=10, sigma=potential[window > 0.5].min())
    ground = min(np.flatnonzero(window @ states**2 > 0.5), key=lambda i: energies[i])
    psi, harmonics = states[:, ground], np.arange(-15, 16) * bands.g0[2]
    w = sum(c * np.exp(-1j * (g + 2 * bands.k0) * z) for c, g in zip(c2, harmonics, strict=True))
    g = sum(c * np.exp(-1j * g * z) for c, g in zip(c4, harmonics, strict=True)).real
    g *= 500**2 * bands.atomic_volume / (2 * np.pi * dot_length(bands.mass_t, 3) ** 2 * dz)
    delta, gamma = w @ ((potential + 1.5) * psi**2), g @ (ge * (1 - ge) * psi**4)
    value = np.sqrt(2 * gamma) / (2 * abs(delta))
    a, b = -value * (w / delta).real, value * g / (2 * gamma)
    source = -2 * a * (potential + 1.5) * psi - 4 * b * ge * (1 - ge) * psi**3
    chi = splu(hamiltonian - (energies[ground] - 1e-8) * sparse.eye_array(len(z))).solve(source - psi * (psi @ source))
    by_ge = 500 * (a * psi + chi - psi * (psi @ chi)) * psi + b * (1 - 2 * ge) * psi**4
    return value, low_pass(window * by_ge)


x = (0.04 + 0.035 * np.cos(2 * bands.k1 * z)) * np.exp(-((z / 7) ** 4))
start = space.filtered(np.interp(well.grid.z, z, low_pass(x)))
total = Penalised(make_cost(problem, reliable), space, problem.budget, alpha=1e5, beta=1e4)
here = total.sample(start)
assert here
# Each step moves X by about 0.1 % Ge, as a line search's trial does.
steps = start + 7e-4 * np.random.default_rng(0).normal(size=(500, len(start)))
ours, reference = np.inf, np.inf
for _ in range(5):
    ours = min(ours, seconds(lambda: [s.gradient for step in steps if (s := total.sample(step, here))], 1) / len(steps))
    reference = min(reference, seconds(lambda: theirs(x), 2))
print(f"σ/ν: ours {here.point.value:.6f}, the authors' numerics {theirs(x)[0]:.6f}")
print(f"value and gradient: {1e6 * ours:.0f} µs against {1e3 * reference:.1f} ms, {reference / ours:.0f} times as fast")
