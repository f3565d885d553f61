from wigglewell.parameters import to_json
from wigglewell.workflow.inputs import design_files


rule qubit_table:
    """What some designs do to the spin, and to a shuttle at each speed."""
    input:
        lambda w: design_files(w.study, planner.part(w.study, "qubit")),
    output:
        "results/{study}/qubit.nc",
    log:
        "logs/{study}/series/qubit.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        names=lambda w: list(planner.part(w.study, "qubit")),
        assessment=lambda w: to_json(planner.config.assessment_in(w.study)),
        code=planner.code("qubit_table"),
    script:
        "../../scripts/qubit_table.py"
