# One run at a time, no result lost to a failed rerun, and a few last lines. You may add hooks of your own.
from wigglewell.workflow.guard import guard

guard(workflow, CONFIG.paper_study, say=logger.warning)
