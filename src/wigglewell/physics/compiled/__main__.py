"""Compile all loops now, so that no first job has to: `python -m wigglewell.physics.compiled`."""

import numpy as np

from wigglewell.physics import compiled
from wigglewell.physics.chain import cubics_on, solved_chains
from wigglewell.physics.device import Device
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.well import Well

if __name__ == "__main__":
    profile = Well().filled(0.05)
    model = AtomisticModel.alone(profile.grid, Device())
    state = model.solve(profile.ge, model.solve(0.99 * profile.ge))
    model.curvature(state, np.eye(len(profile.ge), 2), 1.0, 1.0)
    model.components(state, "next_state_meV")
    solved_chains(cubics_on(0.55), np.array([[-1.0, 1.0]]), [0.3, 0, 0.3], np.array([[0.0, 1.0]]), 1.0, np.eye(1, 7, 2))
    compiled.excited(np.ones(4, complex), 1.0, np.array([2]))
