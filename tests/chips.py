"""Synthetic chips, drawn with none of the package's code."""

import numpy as np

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
