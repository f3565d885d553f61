from wigglewell.parameters import to_json


rule rough_batch:
    """Some of the landscapes of one design or recipe."""
    input:
        wafer=lambda w: planner.rough_wafers(w.study)[w.wafer],
    output:
        "results/{study}/landscapes/{wafer}/{batch}.nc",
    log:
        "logs/{study}/landscapes/{wafer}/{batch}.log",
    wildcard_constraints:
        batch=r"\d+",
    threads: 1
    resources:
        mem_mb=500,
        runtime=60,
    params:
        settings=lambda w: to_json(planner.part(w.study, "rough")),
        assessment=to_json(planner.config.assessment),
        code=planner.code("rough_batch"),
    script:
        "../../scripts/rough_batch.py"


rule rough_join:
    """The distribution of one wafer's lowest excitation, and how far its dots move."""
    input:
        wafer=lambda w: planner.rough_wafers(w.study)[w.wafer],
        batches=lambda w: [
            f"results/{w.study}/landscapes/{w.wafer}/{batch}.nc"
            for batch in range(planner.part(w.study, "rough").batches)
        ],
    output:
        "results/{study}/rough/{wafer}.nc",
    log:
        "logs/{study}/landscapes/{wafer}/join.log",
    localrule: True
    params:
        settings=lambda w: to_json(planner.part(w.study, "rough")),
        assessment=to_json(planner.config.assessment),
        code=planner.code("rough_join"),
    script:
        "../../scripts/rough_join.py"


rule rough_summary:
    input:
        lambda w: [f"results/{w.study}/rough/{name}.nc" for name in planner.rough_wafers(w.study)],
    output:
        table="results/{study}/rough.csv",
        figure="figures/{study}/rough.png",
    log:
        "logs/{study}/landscapes/summary.log",
    localrule: True
    params:
        code=planner.code("rough_summary"),
    script:
        "../../scripts/rough_summary.py"
