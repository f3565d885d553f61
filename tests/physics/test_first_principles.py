"""The atomistic model against the stored gaps of density-functional theory. The run itself needs ABINIT."""

import os
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from running import ROOT

import wigglewell as ww
from wigglewell.errors import WigglewellError
from wigglewell.physics.first_principles import abinit
from wigglewell.physics.first_principles.superlattices import CASES, atomistic_gap_meV
from wigglewell.workflow.studies.first_principles import in_lda

STORED = pd.read_csv(ROOT / "results/reference/first_principles/first_principles.csv", index_col="superlattice")


@pytest.mark.parametrize("name", ["wiggle", "wiggle_more_shear", "thin_well"])
def test_a_sheared_gap_is_within_a_factor_of_two_below_lda(name):
    """With the other sign of the on-site s-p and p-d terms, it is ten times too low."""
    assert 1 < STORED.lda_meV[name] / atomistic_gap_meV(CASES[name]) < 2


@pytest.mark.parametrize("name", ["short_wave", "slab", "one_plane"])
def test_a_gap_without_shear_is_near_lda(name):
    assert atomistic_gap_meV(CASES[name]) == pytest.approx(STORED.lda_meV[name], rel=0.2)


def test_the_baseline_has_every_case_and_todays_model():
    assert STORED.atomistic_meV.to_dict() == pytest.approx(
        {name: atomistic_gap_meV(case) for name, case in CASES.items()}, rel=1e-3, abs=1e-4
    )


def test_without_abinit_it_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ww.WigglewellError, match="install abinit abinit-data"):
        in_lda(CASES["wiggle"])


@pytest.mark.skipif(not os.environ.get("WITH_ABINIT"), reason="`make test-first-principles` runs it")
def test_the_smallest_case_in_abinit():
    assert in_lda(CASES["one_plane"]).lda_meV.item() == pytest.approx(STORED.lda_meV["one_plane"], rel=0.01)


def test_bands_that_did_not_converge_are_refused(monkeypatch):
    def run(_, cwd, **__):
        Path(cwd, "cello_DS2_EIG.nc").touch()
        return SimpleNamespace(returncode=0, stdout="--- !NscfConvergenceWarning", stderr="")

    monkeypatch.setattr(abinit, "check_installed", lambda: None)
    monkeypatch.setattr(abinit, "input_of", str)
    monkeypatch.setattr(abinit.subprocess, "run", run)
    with pytest.raises(WigglewellError, match="did not converge"):
        abinit.lda_gap(CASES["wiggle"], print)
