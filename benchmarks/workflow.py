"""The cold workflow on two cores, study by study."""

import tempfile

import yaml
from common import ROOT, snakemake

with tempfile.TemporaryDirectory() as folder:
    total = 0.0
    for study in yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))["studies"]:
        elapsed, memory = snakemake(folder, study, "--cores", "2")
        total += elapsed
        print(f"{study}: {elapsed:.0f} s, {total:.0f} s so far, largest process {memory:.0f} MB")
