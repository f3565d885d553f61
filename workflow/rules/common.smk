# `planner` answers the rules' questions about the config. Reading this file changes nothing on disk.
from dataclasses import replace

from wigglewell.compat.rule_names import old_names, unlisted_rule_files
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


# An edited Snakefile of an earlier release does not list the later files of rules.
for unlisted in unlisted_rule_files(globals()):

    include: unlisted
