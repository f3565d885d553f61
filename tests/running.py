"""Running the real workflow in a scratch folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SMALL = """
tolerances: {samples: 2, ge_scale: [], growth_rate: [], field_mv_nm: [], lattice_offset_ml: [0]}
shuttling: {speed_m_s: 0.01}
profiles: {wafer: wafer.csv}
studies:
  own:
    optimizer: {starts: 1}
    designs: {plain: {shape: {}}, best: {objective: reliable, cutoff: 0.4}}
    figures: {fig1_valleys: [plain]}
  other:
    designs: {flat: {shape: {uniform: 0.05}}}
"""


def command(folder, *arguments, root=ROOT):
    snakefile = ["--snakefile", str(root / "Snakefile"), "--directory", str(folder)]
    return [sys.executable, "-m", "snakemake", *snakefile, "--cores", "2", *map(str, arguments)]


def snakemake(folder, *arguments, root=ROOT, fails=False, env=None, prefix=()):
    """Returns all that it printed. `prefix` is a command that starts it."""
    done = subprocess.run(
        [*prefix, *command(folder, *arguments, root=root)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | (env or {}),
    )
    assert bool(done.returncode) == fails, done.stdout[-4000:]
    return done.stdout


def planned(folder, *arguments, **options):
    """The files that a run would write."""
    text = snakemake(folder, "--dry-run", *arguments, **options)
    return {
        file.split()[0] for line in re.findall(r"^\s+output: (.*)", text, re.MULTILINE) for file in line.split(", ")
    }
