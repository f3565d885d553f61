"""Running the real workflow in a scratch folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def command(folder, *arguments, root=ROOT):
    snakefile = ["--snakefile", str(root / "Snakefile"), "--directory", str(folder)]
    return [sys.executable, "-m", "snakemake", *snakefile, "--cores", "8", *map(str, arguments)]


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
