"""The targets `baseline` and `regression`, and the comparison behind them."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from running import ROOT, snakemake

from wigglewell import load, save
from wigglewell.design.problem import Problem
from wigglewell.design.stored import optimized_design, shaped_design
from wigglewell.physics.device import Device
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Well
from wigglewell.request.validation import parse
from wigglewell.workflow.regression import moved_numbers


def test_a_users_own_rule_under_regression(small):
    example = small / "workflow/examples/low_tail.smk"
    assert len([line for line in example.read_text().splitlines() if not line.startswith("#")]) <= 8
    (small / "workflow/custom/low_tail.smk").write_text(example.read_text().replace('"custom"', '"own"'))

    refusal = snakemake(small, "own_regression", root=small, fails=True)
    assert "own/low_tail" in refusal and "Traceback" not in refusal
    snakemake(small, *re.search(r"run `snakemake (.*) --cores", refusal)[1].split(), root=small)
    assert [path.name for path in (small / "results/reference").iterdir()] == ["own"]
    assert not (small / "results/other").exists()
    assert pd.read_csv(small / "results/own/summary.csv", index_col="design")["quantile_0.01_ueV"]["low_tail"] > 550
    assert "agree with the baseline" in snakemake(small, "own_regression", root=small)

    objective = small / "workflow/objectives/low_tail.py"
    objective.write_text(objective.read_text().replace("0.01", "0.0105"))
    printed = snakemake(small, "own_regression", root=small, fails=True)
    assert re.search(r"own/low_tail: for the stored profile, cost is [\d.]+, the baseline has .* tolerance", printed)
    assert "optimised cost" not in printed and "own/best" not in printed and "Traceback" not in printed


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """Return a function that puts a file of the paper's baseline in the place of today's result."""
    monkeypatch.chdir(tmp_path)
    Path("results").mkdir()
    Path("results/reference").symlink_to(ROOT / "results/reference")

    def copy(name):
        (today := Path("results", name)).parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(ROOT / "results/reference" / name, today))

    return copy


def test_todays_code_gives_the_numbers_of_every_stored_profile(copied):
    names = [path.relative_to(ROOT / "results/reference") for path in ROOT.glob("results/reference/*/designs/*.nc")]
    assert len(names) >= 32
    assert [line for name in names for line in moved_numbers(copied(name))] == []


def test_a_coupling_that_is_five_percent_off_fails_the_medians(copied, bands):
    today = copied("published/designs/ge_spike.nc")
    stronger = replace(bands, c2=1.05 * bands.c2)
    save(optimized_design(parse(Problem, load(today).parameters), lambda _: stronger), today)
    assert moved_numbers(today)[0].startswith("the runs' median of nu_ueV is")


def test_a_band_offset_that_is_one_percent_off_fails_a_fixed_and_an_optimised_design(copied):
    device, plain, best = (
        Device(band_offset_mev=505),
        copied("converged/designs/plain_smooth.nc"),
        copied("converged/designs/b_reliable.nc"),
    )
    save(shaped_design(Shape(), Well(), device), plain)
    save(optimized_design(replace(parse(Problem, load(best).parameters), device=device)), best)
    assert any(line.startswith("sigma_ueV is") for line in moved_numbers(plain))
    assert any(line.startswith("for the stored profile, nu_ueV is") for line in moved_numbers(best))


@pytest.mark.parametrize(
    ("name", "row", "column", "value", "words"),
    [
        (
            "robust/summary.csv",
            4,
            "guaranteed_exact_ueV",
            1.0,
            "guaranteed_exact_ueV at design conventional_wiggle is 1,",
        ),
        ("robust/summary.csv", 0, "nu_ueV", None, "nu_ueV at design guaranteed is nan"),
        ("published/claims.csv", 0, "verdict", "FAILS", "verdict at claim In-plane strain (%) is FAILS"),
        ("measured/chips.csv", 2, "model_high_ueV", 1.0, "model_high_ueV at row 2 is 1,"),
    ],
)
def test_a_cell_of_a_table_that_has_moved(copied, name, row, column, value, words):
    today = copied(name)
    assert moved_numbers(today) == []
    table = pd.read_csv(today)
    table.loc[row, column] = value
    table.to_csv(today, index=False)
    assert [words in line for line in moved_numbers(today)] == [True]


def test_a_point_of_a_series_that_has_moved(copied):
    front = load(today := copied("converged/pareto.nc"))
    front.objective[3] *= 1.01
    save(front, today)
    assert [line.partition(" is ")[0] for line in moved_numbers(today)] == ["at point 3, the optimised cost"]


@pytest.mark.slow
def test_another_seed_gives_the_same_paper(tmp_path):
    """Each of the paper's runs then ends elsewhere, as it does on another processor."""
    (tmp_path / "results").mkdir()
    (tmp_path / "results/reference").symlink_to(ROOT / "results/reference")
    snakemake(tmp_path, "published_regression", "--config", "studies={published: {optimizer: {seed: 1}}}")
    tops = tmp_path / "results", ROOT / "results/reference"
    ours, theirs = (pd.read_csv(top / "published/summary.csv", index_col="design") for top in tops)
    ratios = ours[["nu_ueV", "sigma_ueV"]] / theirs[["nu_ueV", "sigma_ueV"]]
    assert ratios.nu_ueV["c_min_disorder"] != 1
    assert ratios.loc[["a_max_deterministic", "b_reliable", "ge_spike"]].values == pytest.approx(1, abs=0.03)
    assert 1 / 1.2 < ratios.sigma_ueV["c_min_disorder"] < 1.2
