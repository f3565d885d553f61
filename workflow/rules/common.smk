# `planner` answers the rules' questions about the config. Reading this file changes nothing on disk.
from dataclasses import replace

from wigglewell.compat.rule_names import old_names
from wigglewell.config.settings import REACTOR_CASES
from wigglewell.parameters import to_json
from wigglewell.plots.catalog import FIGURES, TABLES, figure_stem
from wigglewell.workflow.inputs import design_files
from wigglewell.workflow.planner import Planner, any_of

planner = Planner(workflow, config, ROOT)
globals().update(old_names(planner))  # for rule files of earlier releases

CONFIG = planner.config
code = planner.code  # the digest of the package's code that a script uses
own_design = planner.own_design


wildcard_constraints:
    study=any_of(CONFIG.studies),


# These are included here and not by the Snakefile, because an edited Snakefile of an earlier release lacks them.
include: "run.smk"
include: "models.smk"
include: "reactors.smk"
include: "germanium.smk"
include: "measured.smk"
include: "real_atoms.smk"
include: "article.smk"
