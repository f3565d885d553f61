# Copy this file to workflow/custom/, and every study gains the design `low_tail`.
LOW_TAIL = own_design(objective="workflow/objectives/low_tail.py:low_tail")


rule low_tail:
    input:
        unpack(LOW_TAIL.inputs),
    output:
        "results/{study}/designs/low_tail.nc",
    log:
        "logs/{study}/low_tail.log",
    resources:
        mem_mb=700,
        runtime=10,
    params:
        problem=LOW_TAIL.problem,
        code=code("optimize"),
    script:
        "../../scripts/optimize.py"
