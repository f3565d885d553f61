"""The wiggle map at 2,400 and 240,000 points: a point's cost, a job's memory, and two cores against one."""

from common import python, seconds, snakemake  # isort: skip

import json
import tempfile
import time
from pathlib import Path

import numpy as np

from wigglewell.design.objectives import reliable
from wigglewell.design.penalty import Penalised
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.physics.epm import compute_bands
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.maps.points import compute_batch

ONE_JOB = """import json, sys
from wigglewell.storage.netcdf import save
from wigglewell.workflow.maps.points import compute_batch
from wigglewell.physics.epm import compute_bands
from wigglewell.workflow.config.schema import read_config
save(compute_batch(read_config(json.loads(sys.argv[1])).plan("m"), 0, compute_bands), sys.argv[2])"""


def config(scale: int) -> dict:
    q, amplitude = ({"first": 0, "last": last, "points": n * scale} for last, n in ((0.5, 60), (0.25, 40)))
    return {"maps": {"m": {"axes": {"wiggle_q": q, "wiggle_amplitude": amplitude}}}}


def point_seconds(scale: int, repeats: int) -> float:
    plan = read_config(config(scale)).plan("m")
    batches = range(len(plan.batches))
    return seconds(lambda: [compute_batch(plan, batch, compute_bands) for batch in batches], repeats) / plan.size


def gradient_seconds() -> float:
    """As in gradient.py."""
    problem = Problem()
    space = Space(problem.well, problem.cutoff)
    total = Penalised(make_cost(problem, reliable), space, problem.budget, alpha=1e5, beta=1e4)
    start = space.filtered(problem.well.indicator * (0.04 + 0.035 * np.cos(3.9 * problem.well.grid.z)))
    here, steps = total.sample(start), start + 7e-4 * np.random.default_rng(0).normal(size=(500, len(start)))
    return seconds(lambda: [s.gradient for step in steps if (s := total.sample(step, here))]) / len(steps)


def cold_run(folder: str, file: Path, cores: str) -> tuple[float, float]:
    """The seconds until the map is written, and until the run ends."""
    began = time.time()
    elapsed = snakemake(folder, "maps", "--cores", cores, "--configfile", str(file))[0]
    return Path(folder, "results/maps/m.nc").stat().st_mtime - began, elapsed


with tempfile.TemporaryDirectory() as folder:
    for scale, repeats in ((1, 3), (10, 1)):
        point, gradient = point_seconds(scale, repeats), gradient_seconds()
        memory = python("-c", ONE_JOB, json.dumps(config(scale)), f"{folder}/batch.nc")[1]
        print(
            f"{2400 * scale**2} points: {1e6 * point:.0f} µs each, {point / gradient:.2f} times a value and gradient; "
            f"a job takes {memory:.0f} MB"
        )
    (file := Path(folder, "map.json")).write_text(json.dumps(config(10)))
    one, two = np.min([[cold_run(f"{folder}/{n}{cores}", file, cores) for cores in "12"] for n in range(3)], axis=0)
    for end, slow, fast in zip(("the map's file", "its figure"), one, two, strict=True):
        print(f"from cold to {end}: {slow:.1f} s on one core, {fast:.1f} s on two, {slow / fast:.2f} times as fast")
