from wigglewell.parameters import to_json
from wigglewell.workflow.inputs import design_files


rule field_sweep:
    """Finished designs against the field."""
    input:
        designs=lambda w: design_files(
            w.study, [*planner.part(w.study, "field_sweep").designs, *planner.config.profiles]
        ),
        bands=[planner.bands],
    output:
        "results/{study}/coupling/field_sweep.nc",
    log:
        "logs/{study}/coupling/field_sweep.log",
    localrule: True
    params:
        sweep=lambda w: to_json(planner.part(w.study, "field_sweep")),
        device=to_json(planner.config.device),
        model=lambda w: planner.config.assessment_in(w.study).model,
        code=planner.code("field_sweep"),
    script:
        "../../scripts/field_sweep.py"


rule table:
    """All designs of a study in one file: every model, the guaranteed splitting, and shuttling."""
    input:
        designs=lambda w: design_files(w.study, [*planner.design_names(w.study), *planner.study(w.study).borrowed]),
        bands=planner.bands_of_tolerances,
    output:
        "results/{study}/coupling/table.nc",
    log:
        "logs/{study}/coupling/table.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        assessment=lambda w: to_json(planner.config.assessment_in(w.study)),
        code=planner.code("table"),
    script:
        "../../scripts/table.py"


rule robustness:
    """How some designs degrade with each error, and their splitting along a channel."""
    input:
        designs=lambda w: design_files(w.study, planner.part(w.study, "robustness")),
        bands=planner.bands_of_tolerances,
    output:
        "results/{study}/robustness.nc",
    log:
        "logs/{study}/series/robustness.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        names=lambda w: list(planner.part(w.study, "robustness")),
        assessment=lambda w: to_json(planner.config.assessment_in(w.study)),
        code=planner.code("robustness"),
    script:
        "../../scripts/robustness.py"


rule rice_statistics:
    """Mean, spread and quantiles of the splitting, from ν and σ."""
    input:
        "results/{study}/coupling/{table}.nc",
    output:
        "results/{study}/statistics/{table}.nc",
    log:
        "logs/{study}/statistics/{table}.log",
    localrule: True
    params:
        statistics=to_json(planner.config.statistics),
        code=planner.code("rice_statistics"),
    script:
        "../../scripts/rice_statistics.py"


rule summary:
    input:
        "results/{study}/statistics/table.nc",
    output:
        report("results/{study}/summary.csv", caption="../report/summary.rst", category="{study}"),
    log:
        "logs/{study}/statistics/summary.log",
    localrule: True
    params:
        labels=lambda w: planner.labels_in(w.study),
        code=planner.code("summary"),
    script:
        "../../scripts/summary.py"


rule claims:
    """Which of the paper's claims hold."""
    input:
        bands=planner.bands,
        designs=lambda w: design_files(w.study, planner.study(w.study).designs),
        table="results/{study}/statistics/table.nc",
        budgets="results/{study}/statistics/budget_sweep.nc",
        field="results/{study}/statistics/field_sweep.nc",
    output:
        report("results/{study}/claims.csv", caption="../report/claims.rst", category="{study}"),
    log:
        "logs/{study}/statistics/claims.log",
    localrule: True
    params:
        field_mv_nm=planner.config.device.field_mv_nm,
        code=planner.code("claims"),
    script:
        "../../scripts/claims.py"
