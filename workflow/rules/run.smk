from contextlib import ExitStack

from wigglewell.pipeline import run as this_run
from wigglewell.pipeline.outcome import outcome

ENDING = ExitStack()

if not workflow.is_main_process:  # a job on a cluster, which has no onstart
    this_run.use_interpreter([sys.executable])


onstart:
    checked(this_run.start, workflow, ENDING, heading="Error: ")


onsuccess:
    ENDING.close()
    for line in outcome((file for job in workflow.dag.jobs for file in job.output), CONFIG.paper_study):
        logger.warning(line)


onerror:
    ENDING.close()
