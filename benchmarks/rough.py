"""The model `rough` against a plain evaluation, and what a finer mesh and more states change in the same landscapes."""

from common import ROOT, python  # isort: skip

from dataclasses import replace

import numpy as np

import wigglewell as ww
from wigglewell.physics.rough.dot import Mesh
from wigglewell.predict.rough import wafer_of

RECIPE, LANDSCAPES, ALLOYS = str(ROOT / "config/recipes/one_mev.csv"), 6, 300
COMMAND = "-m", "wigglewell", "evaluate", RECIPE, "--setup", "paper", "--roughness-nm", "0.18"

plain, _ = python(*COMMAND)
seconds, memory = python(*COMMAND, "--model", "rough", "--cores", "2")
print(
    f"the mean to 2 %: {seconds:.0f} s, {seconds / plain:.1f} times a plain evaluation, largest process {memory:.0f} MB"
)

usual = wafer_of(ww.evaluate(RECIPE, model="atomistic", roughness_nm=0.18, setup="paper").chosen, seed=0)
fine = replace(usual, mesh=Mesh(2 * usual.mesh.columns - 1, usual.mesh.spacing / 2))
others = {"usual": (usual, 2), "half the spacing": (fine, 1)}
others["four states"] = replace(usual, mesh=usual.mesh._replace(states=4)), 2
means = {name: [] for name in others}
for number in range(LANDSCAPES):
    heights = usual.roughness.drawn(usual.stack.edges, *fine.axes, rng := np.random.default_rng(number))
    for name, (wafer, every) in others.items():
        means[name].append(wafer.in_landscape(heights[::every, ::every], rng, ALLOYS).excitations_ueV.mean())
for name in list(others)[1:]:
    changes = np.array(means[name]) / means["usual"] - 1
    print(f"{name}: the mean moves by {changes.mean():+.1%} ± {changes.std(ddof=1) / np.sqrt(LANDSCAPES):.1%}")
