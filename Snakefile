from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
ROOT = Path(workflow.snakefile).parent


configfile: ROOT / "config/config.yaml"


for own_config in sorted(ROOT.glob("workflow/custom/*.yaml")):

    configfile: own_config


report: "workflow/report/workflow.rst"


# The first file defines `planner`, which all the others ask about the config.
include: "workflow/rules/common.smk"
include: "workflow/rules/run.smk"
include: "workflow/rules/designs.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/reactors.smk"
include: "workflow/rules/germanium.smk"
include: "workflow/rules/measured.smk"
include: "workflow/rules/real_atoms.smk"
include: "workflow/rules/rough.smk"
include: "workflow/rules/recommend.smk"
include: "workflow/rules/qubit.smk"
include: "workflow/rules/first_principles.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/article.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/maps.smk"


for own_rules in sorted(ROOT.glob("workflow/custom/*.smk")):

    include: own_rules


planner.check_names()


rule all:
    """The results and figures of every study that does not wait to be asked for, each wafer's fit, and the article."""
    default_target: True
    input:
        lambda _: planner.default_targets(),
        planner.fit_targets,
        "results/article.html",
