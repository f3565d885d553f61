from wigglewell.workflow.guard import guard

# One run at a time, no result lost to a failed rerun, and a few last lines. You may add hooks of your own.
guard(workflow, planner.config.paper_study, say=logger.warning)
