"""Designs of layers on one core, each against the default one. Given another checkout's Python, the shutter in both."""

from common import python  # isort: skip

import subprocess
import sys
import time

import numpy as np

import wigglewell as ww

# The blur in nm, the budget, the width in monolayers and the shear. The first is the default.
LISTED = [
    (0.3, 0.05, 75, 0.001),
    (0.3, 0.11, 75, 0.0003),
    (0.3, 0.08, 100, 0.001),
    (0.3, 0.08, 130, 0.001),
    (0.135, 0.05, 75, 0),
]
SHUTTER = """import wigglewell as ww
paper = {"model": "atomistic"} | ({"setup": "paper"} if hasattr(ww, "Limits") else {})  # the default of release 0.4
design = ww.optimize("guaranteed", shutter=True, growth=ww.Growth(0.3), **paper)
print(ww.evaluate(design, **paper).guaranteed_ueV)"""


def drawn(count: int) -> list[tuple[float, float, int, float]]:
    shares = np.random.default_rng(0).random((count, 4))
    values = (np.array([0.1, 0.03, 50, 0]) + shares * [0.3, 0.09, 70, 0.002]).tolist()
    return [(round(blur, 2), round(budget, 3), round(width), round(shear, 4)) for blur, budget, width, shear in values]


def designed(blur: float, budget: float, width: int, shear: float) -> tuple[float, str]:
    began, device = time.process_time(), ww.Device(strain=ww.Strain(xy=shear))
    settings = {"well": ww.Well(width_ml=width), "device": device, "growth": ww.Growth(blur), "budget": budget}
    design = ww.optimize("guaranteed", model="atomistic", layers=True, setup="paper", **settings)
    return (
        time.process_time() - began,
        f"{design.status.item()}, {ww.evaluate(design).guaranteed_ueV:.0f} µeV",
    )


python("-c", SHUTTER)  # compiles the loops, if that is still to do
if sys.argv[1:]:
    for interpreter in (sys.argv[1], sys.executable):
        began = time.perf_counter()
        found = subprocess.run([interpreter, "-c", SHUTTER], capture_output=True, text=True, check=True).stdout
        print(f"{interpreter}: {float(found):.1f} µeV in {time.perf_counter() - began:.1f} s")
else:
    usual = min(designed(*LISTED[0])[0] for _ in range(2))
    print(f"the default design: {usual:.1f} s")
    for case in LISTED[1:] + drawn(8):
        seconds, result = designed(*case)
        print(f"blur, budget, width and shear {case}: {seconds / usual:.1f} times that, {result}", flush=True)
