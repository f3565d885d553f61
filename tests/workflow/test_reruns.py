"""A change reruns what depends on it, and no more."""

import shutil

import pandas as pd
import pytest
from running import ROOT, planned, snakemake


def test_a_second_run_does_nothing(run):
    assert "Nothing to be done" in snakemake(run)


def test_one_designs_parameter(run):
    files = planned(run, "published", "--config", "studies={published: {designs: {ge_spike: {cutoff: 0.08}}}}")
    assert {file for file in files if "/designs/" in file} == {"results/published/designs/ge_spike.nc"}
    assert "figures/fig5_field.png" in files
    assert not any(word in file for file in files for word in ("bands", "budget", "fig6"))


@pytest.mark.parametrize(("module", "designs"), [("plots/field.py", 0), ("physics/models/local.py", 10)])
def test_changed_code(run, tmp_path, module, designs):
    package = shutil.copytree(ROOT / "src/wigglewell", tmp_path / "wigglewell")
    with (package / module).open("a") as source:
        source.write("CHANGED = True\n")
    files = planned(run, "published", env={"PYTHONPATH": str(tmp_path)})
    assert sum("/designs/" in file for file in files) == designs
    assert "figures/fig5_field.png" in files
    assert ("figures/fig3_designs.png" in files) == bool(designs)
    assert not any("bands" in file for file in files)


def test_bad_config_stops_before_any_job(tmp_path):
    text = snakemake(tmp_path, "--config", "well={widht_ml: 60}", fails=True)
    assert "well.widht_ml = '60': unknown key. Did you mean 'width_ml'?" in text
    assert "Traceback" not in text
    assert not (tmp_path / "results").exists()


def test_an_own_objective_as_a_rule_and_as_config(tmp_path):
    for part in ("workflow", "scripts", "config", "profiles"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    rule = (tmp_path / "workflow/examples/low_tail.smk").read_text().replace("designs/low_tail", "designs/by_rule")
    (tmp_path / "workflow/custom/low_tail.smk").write_text(rule)
    example = (tmp_path / "config/examples/own_objective.yaml").read_text().replace("published", "own")
    (tmp_path / "own.yaml").write_text(example + "    figures: {fig7_comparison: [], fig3_designs: [low_tail]}\n")
    snakemake(tmp_path, "own", "--configfile", tmp_path / "own.yaml", root=tmp_path)
    summary = pd.read_csv(tmp_path / "results/own/summary.csv", index_col="design")
    assert list(summary.index) == ["low_tail", "by_rule"]
    assert (summary["quantile_0.01_ueV"] > 550).all()  # the conventional wiggle well has 428
    assert (tmp_path / "figures/own/fig7_comparison.png").exists()
    drawn = snakemake(tmp_path, "own_fig3_designs", "-nf", "--configfile", tmp_path / "own.yaml", root=tmp_path)
    assert "input: results/own/designs/low_tail.nc, results/own/designs/by_rule.nc" in drawn


def test_the_snakefile_lists_every_file_of_rules():
    snakefile = (ROOT / "Snakefile").read_text(encoding="utf-8")
    assert all(f'include: "workflow/rules/{path.name}"' in snakefile for path in ROOT.glob("workflow/rules/*.smk"))
