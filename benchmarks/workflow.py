"""The cold workflow on two cores. Given another checkout, the studies of both, side by side."""

import os
import sys
import tempfile
from pathlib import Path

import yaml
from common import ROOT, python, snakemake


def studies_of(root: Path) -> list[str]:
    return list(yaml.safe_load((root / "config/config.yaml").read_text(encoding="utf-8"))["studies"])


def cold(root: Path, targets: list[str]) -> float:
    os.environ["PYTHONPATH"] = str(root / "src")
    with tempfile.TemporaryDirectory() as folder:
        return python("-m", "snakemake", *targets, "-s", str(root / "Snakefile"), "-d", folder, "--cores", "2")[0]


if sys.argv[1:]:
    other = Path(sys.argv[1]).absolute()
    for _ in range(2):
        theirs, ours = cold(other, studies_of(other)), cold(ROOT, studies_of(other))
        print(f"{ours:.0f} s against {theirs:.0f} s: {ours / theirs:.0%}")
else:
    with tempfile.TemporaryDirectory() as folder:
        elapsed, memory = snakemake(folder, "--cores", "2")
    print(f"the default target: {elapsed:.0f} s, largest process {memory:.0f} MB")
    start_up = min(python("-c", "import wigglewell.design.stored, wigglewell.request.validation")[0] for _ in range(3))
    print(f"the imports of one job: {start_up:.1f} s")
