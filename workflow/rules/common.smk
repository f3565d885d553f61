# `planner` answers the rules' questions about the config. It is the only name that our files of rules share.
from wigglewell.workflow.planner import Planner, any_of

planner = Planner(workflow, config, ROOT)

# For a user's rule that is written out in full, as docs/objectives.md shows.
code, own_design = planner.code, planner.own_design


wildcard_constraints:
    study=any_of(planner.config.studies),
