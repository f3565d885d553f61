"""The tutorial in docs/objectives.md, command by command."""

import re
import shutil

import pandas as pd
import pytest
import yaml
from running import ROOT, snakemake

import wigglewell as ww

TUTORIAL = (ROOT / "docs/objectives.md").read_text(encoding="utf-8")
WITH_A_WILDCARD = """rule weights:
    output: "results/{study}/designs/peak_{weight}.nc"
    shell: "false"
"""


@pytest.mark.slow
def test_the_tutorial(small):
    config = yaml.safe_load((small / "config/config.yaml").read_text())
    config["studies"]["published"] = {"designs": {"b_reliable": {"objective": "reliable"}}, "optimizer": {"starts": 1}}
    config["studies"] = {name: config["studies"][name] for name in ("own", "published")}
    (small / "config/config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    assert "cp workflow/examples/peak.* workflow/custom/" in TUTORIAL
    for file in small.glob("workflow/examples/peak.*"):
        shutil.copy(file, small / "workflow/custom")

    *passing, failing = re.findall(r"^snakemake (peak\S*.*?) --cores", TUTORIAL, re.MULTILINE)
    for targets in passing:
        snakemake(small, *targets.split(), root=small)
    summary = pd.read_csv(small / "results/peak/summary.csv", index_col="design")
    assert summary.option_weight[["free", "gentle"]].tolist() == [0, 10] and summary.label["gentle"] == "$w = 10$"
    assert summary.nu_ueV["free"] > summary.nu_ueV["gentle"] and "published/b_reliable" in summary.index
    swept = ww.load(small / "results/maps/peak_weight.nc")
    assert swept.cost.sel(weight=10) == pytest.approx(summary.cost["gentle"], rel=1e-3)
    assert (swept.cost.diff("weight") > 0).all() and not (small / "results/published/designs/gentle.nc").exists()

    snakemake(small, "results/article.html", root=small)
    section = (small / "results/article.html").read_text(encoding="utf-8").split("The study <code>peak</code></h2>")[1]
    assert "raise the 5th percentile" in section and "<mi>w</mi>" in section and "peak_fig7_comparison" in section

    objective = small / "workflow/objectives/peak.py"
    objective.write_text(objective.read_text().replace("0.05", "0.01"))
    assert "peak/gentle: " in snakemake(small, *failing.split(), root=small, fails=True)


def test_a_rule_with_a_further_wildcard_is_told_the_way_that_works(small):
    (small / "workflow/custom/weights.smk").write_text(WITH_A_WILDCARD)
    assert "workflow/examples/peak.yaml" in snakemake(small, "--dry-run", root=small, fails=True)
