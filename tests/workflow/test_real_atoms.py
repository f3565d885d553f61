"""A small version of the target `real_atoms`."""

import math

import pandas as pd
import pytest
import yaml
from running import ROOT, planned, snakemake

pytestmark = pytest.mark.slow
STORED = pd.read_csv(ROOT / "results/reference/real_atoms/real_atoms.csv", index_col="name")


def test_batches_give_the_baselines_numbers_within_their_errors(tmp_path):
    recipes = {"shutter": {"file": "config/recipes/shutter.csv"}}
    check = {"recipes": recipes, "cells": {"seed": 1, "precision": 0.05}, "rounds": 1, "batches": 2}
    exact = {"field_mv_nm": [], "ge_scale": [], "growth_rate": []}
    config = {"tolerances": exact, "studies": {"small": {"real_atoms": check, "figures": {"real_atoms": []}}}}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(config))
    snakemake(tmp_path, "small", "--configfile", tmp_path / "own.yaml")
    fresh, stored = pd.read_csv(tmp_path / "results/small/real_atoms.csv").iloc[0], STORED.loc["shutter"]
    for name in ("nu", "sigma"):
        error = math.hypot(fresh[f"{name}_sampling_error_ueV"], stored[f"{name}_sampling_error_ueV"])
        assert fresh[f"{name}_real_atoms_ueV"] == pytest.approx(stored[f"{name}_real_atoms_ueV"], abs=3 * error)
        assert abs(fresh[f"{name}_atomistic_ueV"] - stored[f"{name}_real_atoms_ueV"]) > 3 * error
    assert (tmp_path / "figures/small/real_atoms.png").exists()


def test_the_default_target_solves_no_cell(tmp_path):
    assert not [file for file in planned(tmp_path) if "real_atoms" in file]
    assert "results/real_atoms/cells/0_0.nc" in planned(tmp_path, "real_atoms")
