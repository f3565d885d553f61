"""The wells of data/real_atoms.csv, and one with sharp interfaces."""

import numpy as np
import paper
from running import ROOT

import wigglewell as ww

Z = np.linspace(-15, 15, 1501)


def well(width_nm=75 * 0.543 / 4, inside=0.0, interface_nm=0.5):
    share = (np.tanh((Z + width_nm / 2) / interface_nm) - np.tanh((Z - width_nm / 2) / interface_nm)) / 2
    return Z, 0.3 * (1 - share) + share * inside


WELLS = {
    "plain": well(),
    "thin_with_ge": well(4.6, 0.028),
    "wiggle": well(inside=0.0737 * np.cos(1.96 * Z) ** 2),
    "slabs": ROOT / "config/recipes/shutter.csv",
    "sharp": well(4.6, interface_nm=0.1),
}


def with_real_atoms(name, shear, **options):
    return paper.evaluate(WELLS[name], ww.Device(strain=ww.Strain(xy=shear)), model="real_atoms", **options)
