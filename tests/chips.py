"""Synthetic chips, drawn with none of the package's code, and how well fits of them do."""

import numpy as np
from scipy import stats

from wigglewell import WigglewellError, fit

SIGMA, DOT_NM = 50.0, 18.0


def dots(rng, count, ratio):
    return SIGMA * abs(ratio + rng.normal(size=count) + 1j * rng.normal(size=count))


def line(length_nm, step_nm):
    return np.arange(0, length_nm, step_nm)[:, None]


def sheet(length_nm, width_nm, step_nm):
    return np.stack(np.meshgrid(np.arange(0, length_nm, step_nm), np.arange(0, width_nm, step_nm)), -1).reshape(-1, 2)


def scan(rng, positions, ratio):
    """Random atoms on a grid, under a dot whose density is exp(−r²/l²)."""
    axes = [np.arange(axis.min() - 3 * DOT_NM, axis.max() + 3 * DOT_NM, DOT_NM / 2) for axis in positions.T]
    weights = [
        np.exp(-(((axis[:, None] - atoms) / DOT_NM) ** 2)) for axis, atoms in zip(positions.T, axes, strict=True)
    ]
    weights = [one / np.linalg.norm(one, axis=1, keepdims=True) for one in weights]
    atoms = rng.normal(size=(*map(len, axes), 2)) @ [1, 1j]
    coupling = weights[0] @ atoms
    return SIGMA * abs(ratio + (coupling if len(axes) == 1 else (coupling * weights[1]).sum(1)))


def truth(ratio):
    return stats.rice(ratio, scale=SIGMA)


def bounded(values, ratio):
    """A sixth of all dots lie beyond either end of what the measurement resolves."""
    low, high = truth(ratio).ppf([1 / 6, 5 / 6])
    return [f"<{low}" if value < low else f">{high}" if value > high else str(value) for value in values]


def with_errors(rng, values, error=15.0):
    measured = abs(values + error * rng.normal(size=len(values)))
    return {"splitting (µeV)": measured, "error": np.full(len(values), error)}


DENSE, SPARSE, SHEET = line(400, 4), line(600, 18), sheet(400, 40, 8)
CASES = {
    **{f"{count} dots": lambda rng, t, count=count: dots(rng, count, t) for count in (8, 21, 200)},
    **{f"{count} with bounds": lambda rng, t, count=count: bounded(dots(rng, count, t), t) for count in (8, 21, 200)},
    "21 with errors": lambda rng, t: with_errors(rng, dots(rng, 21, t)),
    "8 with huge errors": lambda rng, t: with_errors(rng, dots(rng, 8, t), error=1.2 * truth(t).mean()),
    "21, 100 nm apart": lambda rng, t: (line(2100, 100), dots(rng, 21, t)),
    "scan of 400 nm": lambda rng, t: (DENSE, scan(rng, DENSE, t)),
    "sparse scan": lambda rng, t: (SPARSE, scan(rng, SPARSE, t)),
    "scan with bounds": lambda rng, t: (DENSE, bounded(scan(rng, DENSE, t), t)),
    "map of 400 x 40 nm": lambda rng, t: (SHEET, scan(rng, SHEET, t)),
}
QUANTITIES = ("nu_ueV", "sigma_ueV", "mean_ueV", "share_below", "chance_all_above")


def trials(case, ratio, count):
    """Each quantity's coverage, and its median width over that of the middle 90 % of the estimates; and the fits."""
    rng, law, records = np.random.default_rng([ratio, *case.encode()]), truth(ratio), []
    while len(records) < count:
        try:
            records.append(fit(CASES[case](rng, ratio), threshold_ueV=law.ppf(0.1), qubits=5).to_dict())
        except WigglewellError as error:  # nearly all of eight can be bounds
            assert "at least two" in str(error)
    found = {}
    for name, true in zip(QUANTITIES, (ratio * SIGMA, SIGMA, law.mean(), 0.1, 0.9**5), strict=True):
        key = name.replace("_ueV", "_interval_ueV") if "_ueV" in name else f"{name}_interval"
        low, high = np.transpose([record[key] for record in records])
        spread = np.ptp(np.percentile([record[name] for record in records], [5, 95]))
        found[name] = np.mean((low <= true) & (true <= high)), np.median(high - low) / spread
    return found, records
