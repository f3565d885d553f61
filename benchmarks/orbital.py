"""Where the Rice law fails because the dot's orbital state is near: dots with 36 sideways states, solved in full.

The alloy is a white noise, as strong within each valley as between the two. It gives the lowest state the wanted σ.
"""

import common  # noqa: F401
import numpy as np
from scipy.special import eval_hermite, factorial

from wigglewell.physics.rice import Splitting

ORBITAL_UEV, SHELLS, DOTS = 3000.0, 8, 2000
x, weights = np.polynomial.hermite.hermgauss(2 * SHELLS)
x, weights = x / np.sqrt(2), weights / np.sqrt(2)  # exact for a product of four states
on_a_line = [eval_hermite(n, x) * weights**0.25 / np.sqrt(2.0**n * factorial(n)) for n in range(SHELLS)]
numbers = [(i, j) for i in range(SHELLS) for j in range(SHELLS - i)]
states = np.array([np.outer(on_a_line[i], on_a_line[j]).ravel() for i, j in numbers])
states /= np.sum(states[0] ** 4) ** 0.25
levels = ORBITAL_UEV * np.diag([i + j for i, j in numbers])


def lowest_excitations(law: Splitting) -> tuple[np.ndarray, np.ndarray]:
    """In full, and with the dot's shape frozen, for the same dots."""
    rng, gaps = np.random.default_rng(0), []
    for _ in range(DOTS):
        noise = law.sigma_ueV / 2 * (rng.standard_normal((states.shape[1], 2)) @ [1, 1j])
        coupling = law.nu_ueV / 2 * np.eye(len(states)) + (states * noise) @ states.T
        within = levels + (states * rng.normal(0, law.sigma_ueV / np.sqrt(2), states.shape[1])) @ states.T
        energies = np.linalg.eigvalsh(np.block([[within, coupling], [coupling.conj().T, within]]))
        gaps.append((energies[1] - energies[0], 2 * abs(coupling[0, 0])))
    return tuple(np.transpose(gaps))


for sigma in (200.0, 334.0, 500.0):
    for nu in ORBITAL_UEV * np.array([0.9, 1.0, 1.1, 1.15]) - 2 * sigma:
        law = Splitting(nu, sigma)
        full, frozen = lowest_excitations(law)
        of_mean, of_quantile = frozen.mean() / full.mean(), np.quantile(frozen, 0.01) / np.quantile(full, 0.01)
        print(
            f"ν = {nu:.0f}, σ = {sigma:.0f} µeV, top at {(law.mean_ueV + 2 * law.std_ueV) / ORBITAL_UEV:.2f} ħω: "
            f"the law's mean is {of_mean - 1:.1%} too high, and its 1 % quantile {of_quantile - 1:.1%}"
        )
