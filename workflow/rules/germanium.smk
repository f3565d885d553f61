from dataclasses import replace

from wigglewell.parameters import to_json


rule ge_design:
    """The best recipe for one shear and one budget."""
    input:
        bands=lambda w: planner.bands_for(planner.ge_problem(w.study, w.shear, w.budget)),
        objective=lambda w: planner.files_of_objective(planner.ge_problem(w.study, w.shear, w.budget)),
    output:
        "results/{study}/ge_sweep/{shear}_{budget}.nc",
    log:
        "logs/{study}/ge_sweep/{shear}_{budget}.log",
    wildcard_constraints:
        shear=r"[\d.e-]+",
        budget=r"[\d.e-]+",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        problem=lambda w: to_json(planner.ge_problem(w.study, w.shear, w.budget)),
        code=planner.code("optimize"),
    script:
        "../../scripts/optimize.py"


rule ge_sweep:
    """All those recipes in one file, with what each guarantees and costs."""
    input:
        lambda w: expand(
            "results/{study}/ge_sweep/{shear}_{budget}.nc",
            study=w.study,
            shear=planner.part(w.study, "ge_sweep").shears,
            budget=planner.part(w.study, "ge_sweep").budgets,
        ),
    output:
        "results/{study}/ge_sweep.nc",
        report("results/{study}/ge_sweep.csv", caption="../report/germanium.rst", category="{study}"),
    log:
        "logs/{study}/ge_sweep/join.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        sweep=lambda w: to_json(planner.part(w.study, "ge_sweep")),
        tolerances=to_json(replace(planner.config.tolerances, shear=())),
        code=planner.code("ge_sweep"),
    script:
        "../../scripts/ge_sweep.py"
