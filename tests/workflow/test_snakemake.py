"""The workflow behaves as any other does: as a module, through the API, and in any folder."""

import json
import subprocess
import sys

import pandas as pd
import paper
import pytest
import yaml
from running import ROOT, planned, snakemake

import wigglewell as ww

pytestmark = pytest.mark.slow
PLAIN = "results/published/designs/plain_smooth.nc"
TWICE = f"""import os, sys
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import *
before = dict(os.environ), sys.executable
for width in (75, 60):
    with SnakemakeApi() as api:
        settings = ConfigSettings(config={{"well": {{"width_ml": width}}}})
        flow = api.workflow(ResourceSettings(cores=1), settings, snakefile=Path({str(ROOT / "Snakefile")!r}))
        dag = flow.dag(DAGSettings(targets=[{PLAIN!r}]))
        dag.execute_workflow(execution_settings=ExecutionSettings(lock=width == 75))
assert (dict(os.environ), sys.executable) == before
"""


def study(folder, config):
    (folder / "own.yaml").write_text(yaml.safe_dump(config))
    return "--configfile", folder / "own.yaml"


def test_two_calls_of_the_api_in_one_process(tmp_path):
    subprocess.run([sys.executable, "-c", TWICE], cwd=tmp_path, check=True)
    assert json.loads(ww.load(tmp_path / PLAIN).parameters)["well"]["width_ml"] == 60


def test_another_workflow_imports_ours(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module ww:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: config\nuse rule * from ww\n"
    )
    snakemake(
        tmp_path, "results/converged/designs/b_reliable.nc", "--config", "budget=0.04", "samples=x", root=tmp_path
    )
    design = ww.load(tmp_path / "results/converged/designs/b_reliable.nc")
    assert (design.status, design.mean_ge_fraction) == ("converged", pytest.approx(0.04))


def test_a_folder_named_maps_is_checked_and_a_run_of_maps_needs_no_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bad = "--config", "budget=0.001", "maps={m: {axes: {uniform: [0, 0.1]}}}"
    printed = snakemake("maps", "--dry-run", *bad, fails=True)
    assert "budget = 0.001 cannot be reached" in printed and "Traceback" not in printed
    assert "results/maps/m.nc" in planned("other", "maps", *bad)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("baseline", "another use"),
        ("optimize", "another use"),
        ("robust_degradation", "another use"),
        ("Published", "by case"),
    ],
)
def test_a_studys_name_must_be_free(tmp_path, name, words):
    printed = snakemake(tmp_path, "-n", "--config", f"studies={{{name}: {{like: robust}}}}", fails=True)
    assert f"{name!r}" in printed and words in printed and "Traceback" not in printed


def test_the_example_objective_runs_in_another_folder(tmp_path):
    target = "results/published/designs/low_tail.nc"
    assert target in planned(tmp_path, target, "--configfile", ROOT / "config/examples/own_objective.yaml")


def test_versus_with_a_range_of_shear_and_profiles_that_are_grown_once(tmp_path):
    through = paper.optimize("max_deterministic", growth=ww.Growth(0.15, 0.25), optimizer=ww.Optimizer(starts=1))
    ww.export(through, csv=tmp_path / "wafer.csv", recipe=tmp_path / "recipe.csv")
    (tmp_path / "sheet.csv").write_text("Thickness (nm),Ge (%)\n200,30\n8,0\n30,30\n")
    tolerances = {"shear": [0.001, 0.002], "field_mv_nm": [], "ge_scale": [], "growth_rate": [], "samples": 4}
    first = {
        "designs": {"g": {"objective": "guaranteed"}},
        "optimizer": {"starts": 1, "stages": [{"beta": 1e4, "iterations": 3}]},
    }
    studies = {"first": first, "second": {"like": "first", "versus": {"study": "first", "designs": ["g"]}}}
    profiles = {name: f"{name}.csv" for name in ("wafer", "recipe", "sheet")} | {
        "done": {"file": "sheet.csv", "recipe": False}
    }
    arguments = study(tmp_path, {"tolerances": tolerances, "studies": studies, "profiles": profiles})
    printed = snakemake(tmp_path, "second", "--logger", "wigglewell", *arguments)
    assert len(printed.splitlines()) < 25 and "No design in the summaries is infeasible" in printed
    assert ww.load(tmp_path / "results/second/versus.nc").sizes["optimizer"] == 3
    summary = pd.read_csv(tmp_path / "results/second/summary.csv", index_col="design")
    ratio = summary.guaranteed_after_growth_ueV / summary.guaranteed_ueV
    assert ratio[["wafer", "recipe", "done"]].tolist() == pytest.approx([1, 1, 1])
    assert ratio["sheet"] < 0.5


def test_brief_output_names_an_infeasible_design_and_shows_an_error_in_full(tmp_path):
    fields = [{"field_mv_nm": 2}, {"field_mv_nm": 8}]
    designs = {"high": {"objective": "switchable", "scenarios": fields, "options": {"floor_ueV": 5000}}}
    config = {"tolerances": {"samples": 2}, "studies": {"s": {"designs": designs, "optimizer": {"starts": 1}}}}
    arguments = "s", "--logger", "wigglewell", *study(tmp_path, config)
    assert snakemake(tmp_path, *arguments).endswith("Infeasible, so do not grow: s/high\n")
    (tmp_path / "own.py").write_text("def f(s): return 1 / 0")
    changed = "--config", "studies={s: {designs: {bad: {objective: 'own.py:f'}}}}"
    printed = snakemake(tmp_path, *arguments, *changed, fails=True)
    assert all(words in printed for words in ("cannot start", "Error in rule optimize", "bad.log"))


def test_an_edit_beside_an_objective_reruns_it(tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/f.py").write_text("from beside import scale\ndef f(s): return scale() / s.nu_ueV")
    (tmp_path / "own/beside.py").write_text("def scale(): return float(open('own/scale.txt').read())")
    (tmp_path / "own/scale.txt").write_text("1000")
    target = "results/s/designs/d.nc"
    arguments = (
        target,
        *study(
            tmp_path, {"studies": {"s": {"designs": {"d": {"objective": "own/f.py:f"}}, "optimizer": {"starts": 1}}}}
        ),
    )
    snakemake(tmp_path, *arguments)
    assert not planned(tmp_path, *arguments)
    (tmp_path / "own/scale.txt").write_text("2000")
    assert planned(tmp_path, *arguments) == {target}
