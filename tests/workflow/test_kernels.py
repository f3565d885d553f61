"""The paper's verdict does not depend on the processor. OpenBLAS can round as an older one would."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from running import snakemake

import wigglewell as ww

ASK = "import numpy, threadpoolctl; print(threadpoolctl.threadpool_info()[0].get('architecture'))"
SMALL = "studies={published: {optimizer: {seed: 1}, budget_sweep: {budgets: [0.03, 0.06]}}}"


def kernel_under(environment):
    command = [sys.executable, "-c", ASK]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True).stdout.strip()


def test_another_kernel_and_seed_give_the_same_paper(run, tmp_path):
    others = [name for name in ("Nehalem", "Sandybridge") if name != kernel_under({})]
    offered = [name for name in others if kernel_under({"OPENBLAS_CORETYPE": name}) == name]
    if not offered:
        pytest.skip("needs OpenBLAS with a second kernel for this processor")
    targets = "results/published/claims.csv", "results/published/summary.csv"
    snakemake(tmp_path, *targets, "--config", SMALL, env={"OPENBLAS_CORETYPE": offered[0]})

    first_runs = [ww.load(top / "results/published/designs/b_reliable.nc").run_nu_ueV[0] for top in (run, tmp_path)]
    assert first_runs[0] != first_runs[1]  # run 0 has no seed, so the kernel alone moves it
    ours, theirs = (pd.read_csv(top / targets[0], index_col="claim").verdict for top in (run, tmp_path))
    assert ours.equals(theirs)
    ours, theirs = (pd.read_csv(top / targets[1], index_col="design") for top in (run, tmp_path))
    ratios = ours[["nu_ueV", "sigma_ueV"]] / theirs[["nu_ueV", "sigma_ueV"]]
    assert ratios.loc[["a_max_deterministic", "b_reliable", "ge_spike"]].values == pytest.approx(1, abs=0.03)
    assert 1 / 1.2 < ratios.sigma_ueV["c_min_disorder"] < 1.2
