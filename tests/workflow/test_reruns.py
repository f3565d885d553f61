"""A change of content reruns what depends on it, and nothing else does."""

import os
import shutil

import pytest
from paper import evaluate
from running import ROOT, planned, snakemake

from wigglewell import Device, Well, load
from wigglewell.workflow import earlier_results

DESIGNS = "results/own/designs/"
TABLES = {f"results/own/{name}" for name in ("coupling/table.nc", "statistics/table.nc", "summary.csv")}
RULE_IN_FULL = """LOW_TAIL = own_design(objective="workflow/objectives/low_tail.py:low_tail")
rule low_tail:
    input: unpack(LOW_TAIL.inputs)
    output: "results/{study}/designs/low_tail.nc"
    log: "logs/{study}/low_tail.log"
    params: problem=LOW_TAIL.problem, code=code("optimize")
    script: "../../scripts/optimize.py"
rule counted:
    input: "results/own/summary.csv"
    output: "results/own/counted.csv"
    shell: "(echo rows; wc -l < {input}) > {output}"
"""


def test_new_dates_and_comments_rerun_nothing(small, tmp_path):
    package = shutil.copytree(ROOT / "src/wigglewell", tmp_path / "wigglewell")
    for path in (package / "physics/epm.py", small / "scripts/optimize.py"):
        path.write_text(f"# A remark.\n\n{path.read_text()}")
    for path in (small / "wafer.csv", *small.glob("results/bands/*")):
        os.utime(path, (2e9, 2e9))
    assert "Nothing to be done" in snakemake(small, "own", root=small, env={"PYTHONPATH": str(tmp_path)})


def test_a_changed_config_is_seen_without_snakemakes_notes(small):
    snakemake(small, f"{DESIGNS}plain.nc", "--config", "device={field_mv_nm: 10}", root=small)
    assert load(small / DESIGNS / "plain.nc").nu_ueV.item() == pytest.approx(
        evaluate(Well(), Device(10), model="local").nu_ueV
    )


def test_an_older_file_and_a_changed_design_rerun_what_rests_on_them(small):
    shutil.copy(ROOT / "tests/data/profiles/b_reliable.csv", small / "wafer.csv")
    os.utime(small / "wafer.csv", (1e9, 1e9))
    files = planned(small, "own", "--config", "studies={own: {designs: {best: {cutoff: 0.3}}}}", root=small)
    assert files == {f"{DESIGNS}wafer.nc", f"{DESIGNS}best.nc", *TABLES}


def test_changed_code_and_a_damaged_result(small, tmp_path):
    package = shutil.copytree(ROOT / "src/wigglewell", tmp_path / "wigglewell")
    with (package / "report/plots/valleys.py").open("a") as source:
        source.write("CHANGED = True\n")
    (small / "results/own/summary.csv").write_text("spoilt")
    (small / "results/own/coupling/table.nc").unlink()  # a step on the way, which nothing needs again
    files = planned(small, "own", root=small, env={"PYTHONPATH": str(tmp_path)})
    assert files == {"figures/own/fig1_valleys.png", "figures/own/fig1_valleys.pdf", "results/own/summary.csv"}


def test_the_configs_own_key_stands_over_a_setup_even_at_its_default(tmp_path):
    (tmp_path / "lab.yaml").write_text("device: {field_mv_nm: 10, strain: {xy: 0.002}}")
    (tmp_path / "own.yaml").write_text("device: {strain: {xy: 0.001}}")
    target = "results/published/designs/plain_smooth.nc"
    snakemake(tmp_path, target, "--configfile", tmp_path / "own.yaml", "--config", "setup=lab.yaml")
    design = load(tmp_path / target)
    assert (design.made_for_shear, design.made_for_field_mv_nm) == (0.001, 10)


def test_a_folder_that_a_failed_job_has_deleted_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (sheet := tmp_path / "results/order/sheets/a.csv").parent.mkdir(parents=True)
    sheet.write_text("sent")
    earlier_results.set_aside(["results/order"])
    shutil.rmtree("results/order")
    earlier_results.put_back((outdated := []).append)
    assert sheet.read_text() == "sent" and list(map(str, outdated)) == ["results/order"]


def test_bad_config_stops_before_any_job(tmp_path):
    text = snakemake(tmp_path, "--config", "well={widht_ml: 60}", fails=True)
    assert "well.widht_ml = '60': unknown key. Did you mean 'width_ml'?" in text
    assert "Traceback" not in text
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_a_rule_that_is_written_out_and_a_table_of_ones_own_enter_the_baseline(small):
    (small / "workflow/custom/mine.smk").write_text(RULE_IN_FULL)
    snakemake(small, "own_baseline", root=small)
    assert load(small / "results/reference/own/designs/low_tail.nc").nu_ueV > 600
    assert (small / "results/reference/own/counted.csv").read_text().split() == ["rows", "5"]
    snakemake(small, "own_regression", "--report", small / "report.html", root=small)
    assert "summary.csv" in (small / "report.html").read_text(encoding="utf-8")


def test_the_snakefile_lists_every_file_of_rules():
    snakefile = (ROOT / "Snakefile").read_text(encoding="utf-8")
    assert all(f'include: "workflow/rules/{path.name}"' in snakefile for path in ROOT.glob("workflow/rules/*.smk"))
