from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
ROOT = Path(workflow.basedir)


configfile: ROOT / "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/designs.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/maps.smk"


# On a cluster, these take less time than a queue does, and stay on the submitting machine.
localrules:
    bands,
    shape,
    read_profile,
    field_sweep,
    model_curves,
    rice_statistics,
    summary,
    claims,
    baseline,
    map_join,
    map_figure,


for own_rules in sorted(ROOT.glob("workflow/custom/*.smk")):

    include: own_rules


check_config()


rule all:
    """Every study's results and figures."""
    default_target: True
    input:
        [study_targets(study) for study in CONFIG.studies],
