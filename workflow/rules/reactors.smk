from dataclasses import replace

from wigglewell.workflow.config.settings import REACTOR_CASES
from wigglewell.parameters import to_json
from wigglewell.workflow.inputs import design_files


rule reactor_design:
    """The best recipe for one blur, with the device's shear or with none."""
    input:
        bands=lambda w: planner.bands_for(planner.reactor_problem(w.study, w.blur, w.case)),
        objective=lambda w: planner.files_of_objective(planner.reactor_problem(w.study, w.blur, w.case)),
    output:
        "results/{study}/reactor_sweep/{case}_{blur}.nc",
    log:
        "logs/{study}/reactor_sweep/{case}_{blur}.log",
    wildcard_constraints:
        case="sheared|unsheared",
        blur=r"[\d.e-]+",
    threads: 1
    resources:
        mem_mb=700,
        runtime=20,
    params:
        problem=lambda w: to_json(planner.reactor_problem(w.study, w.blur, w.case)),
        code=planner.code("optimize"),
    script:
        "../../scripts/optimize.py"


rule least_shear:
    """The recipe for one blur that guarantees the target with the least shear."""
    input:
        sheared="results/{study}/reactor_sweep/sheared_{blur}.nc",
        unsheared="results/{study}/reactor_sweep/unsheared_{blur}.nc",
    output:
        "results/{study}/reactor_sweep/least_shear_{blur}.nc",
    log:
        "logs/{study}/reactor_sweep/least_shear_{blur}.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=20,
    params:
        problem=lambda w: to_json(planner.reactor_problem(w.study, w.blur)),
        tolerances=to_json(replace(planner.config.tolerances, shear=())),
        target_ueV=lambda w: planner.part(w.study, "reactor_sweep").target_ueV,
        code=planner.code("least_shear"),
    script:
        "../../scripts/least_shear.py"


rule reactor_sweep:
    """All those recipes in one file, with what each guarantees and costs."""
    input:
        winners=lambda w: expand(
            "results/{study}/reactor_sweep/{case}_{blur}.nc",
            study=w.study,
            case=REACTOR_CASES,
            blur=planner.part(w.study, "reactor_sweep").blurs_nm,
        ),
        against=lambda w: design_files(w.study, planner.part(w.study, "reactor_sweep").against),
    output:
        "results/{study}/reactor_sweep.nc",
        report("results/{study}/reactor_sweep.csv", caption="../report/reactor_sweep.rst", category="{study}"),
    log:
        "logs/{study}/reactor_sweep/join.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        names=lambda w: list(planner.part(w.study, "reactor_sweep").against),
        tolerances=to_json(replace(planner.config.tolerances, shear=())),
        target_ueV=lambda w: planner.part(w.study, "reactor_sweep").target_ueV,
        code=planner.code("reactor_sweep"),
    script:
        "../../scripts/reactor_sweep.py"
