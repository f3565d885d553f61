"""The authors' numbers (see data/README.md) as our objects."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from wigglewell.physics.constants import K_UNIT
from wigglewell.physics.device import Device
from wigglewell.physics.shapes import Shape
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Profile, Well

DATA = Path(__file__).parent / "data"
BANDS = json.loads((DATA / "bands.json").read_text())
FORWARD = pd.read_csv(DATA / "forward.csv", index_col="case")
DESIGNS = pd.read_csv(DATA / "designs.csv", index_col="design")
FIELD_SWEEP = pd.read_csv(DATA / "field_sweep.csv")


def case(name):
    """The profile and the device of a row of forward.csv."""
    row = FORWARD.loc[name]
    well = Well(row.h_ml, row.sigma_l_nm, row.sigma_u_nm, row.x_barrier)
    shape = Shape(
        uniform=row.uniform,
        wiggle_amplitude=row.wiggle_amplitude,
        wiggle_q=row.wiggle_q_per_nm / K_UNIT,
        spike_height=row.spike_height,
        spike_z_nm=row.spike_z_nm,
        spike_width_nm=row.spike_width_nm,
    )
    strain = Strain(xy=BANDS[row.strain]["strain"]["xy"])
    return shape.profile(well, 0), Device(row.field_mv_nm, row.hbar_omega_mev, strain=strain)


def design(name):
    z, ge = np.loadtxt(DATA / "profiles" / f"{name}.csv", delimiter=",", skiprows=1).T
    grid = Well().grid
    return Profile(grid, CubicSpline(z, ge)(np.clip(grid.z, z[0], z[-1])))
