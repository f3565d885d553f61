from dataclasses import replace

from wigglewell.parameters import to_json
from wigglewell.workflow.inputs import design_files
from wigglewell.workflow.planner import any_of


# On a cluster, a `localrule` takes less time than a queue does, and stays on the submitting machine.
rule bands:
    """The pseudopotential band structure of one strain."""
    output:
        "results/bands/{strain}.nc",
    log:
        "logs/bands/{strain}.log",
    localrule: True
    params:
        strain=lambda w: to_json(planner.strain(w.strain)),
        code=planner.code("bands"),
    script:
        "../../scripts/bands.py"


rule optimize:
    """The best profile for one objective."""
    input:
        bands=lambda w: planner.bands_for(planner.problem(w.study, w.design)),
        objective=lambda w: planner.files_of_objective(planner.problem(w.study, w.design)),
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(planner.designs_with("objective")),
    priority: 2
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        problem=lambda w: to_json(planner.problem(w.study, w.design)),
        code=planner.code("optimize"),
    script:
        "../../scripts/optimize.py"


rule shape:
    """A profile that a formula gives."""
    input:
        bands=[planner.bands],
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(planner.designs_with("shape")),
    localrule: True
    params:
        shape=lambda w: to_json(planner.config.shape_of(planner.design(w.study, w.design))),
        well=lambda w: to_json(planner.config.well_of(planner.design(w.study, w.design))),
        device=to_json(planner.config.device),
        model=lambda w: planner.config.model_of(w.study, planner.design(w.study, w.design)),
        code=planner.code("shape"),
    script:
        "../../scripts/shape.py"


rule read_profile:
    """A profile from the user's file."""
    input:
        file=lambda w: planner.profile(w.design).file,
        bands=[planner.bands],
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(planner.config.profiles),
    localrule: True
    params:
        reading=lambda w: to_json(replace(planner.profile(w.design), measurements=None)),
        device=to_json(planner.config.device),
        code=planner.code("read_profile"),
    script:
        "../../scripts/read_profile.py"


rule budget_batch:
    """One design, optimised again for some of the Ge budgets."""
    input:
        bands=lambda w: planner.bands_for(planner.budget_batches(w.study)[0].problem),
        objective=lambda w: planner.files_of_objective(planner.budget_batches(w.study)[0].problem),
    output:
        "results/{study}/budget_batches/{batch}.nc",
    log:
        "logs/{study}/budget_batches/{batch}.log",
    wildcard_constraints:
        batch=r"\d+",
    priority: 1
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    params:
        problem=lambda w: to_json(planner.budget_batches(w.study)[int(w.batch)].problem),
        budgets=lambda w: planner.budget_batches(w.study)[int(w.batch)].budgets,
        code=planner.code("budget_sweep"),
    script:
        "../../scripts/budget_sweep.py"


rule budget_sweep:
    """All those budgets in one file."""
    input:
        lambda w: expand(
            "results/{study}/budget_batches/{batch}.nc",
            study=w.study,
            batch=range(len(planner.budget_batches(w.study))),
        ),
    output:
        "results/{study}/coupling/budget_sweep.nc",
    log:
        "logs/{study}/coupling/budget_sweep.log",
    localrule: True
    params:
        code=planner.code("budget_join"),
    script:
        "../../scripts/budget_join.py"


rule cutoff_sweep:
    """What a finer growth buys."""
    input:
        bands=[planner.bands],
    output:
        "results/{study}/cutoff_sweep.nc",
    log:
        "logs/{study}/series/cutoff_sweep.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    params:
        problem=lambda w: to_json(planner.series_problem(w.study)),
        cutoffs=lambda w: sorted(set(planner.study(w.study).cutoff_sweep)),
        code=planner.code("cutoff_sweep"),
    script:
        "../../scripts/cutoff_sweep.py"


rule pareto:
    """The Pareto front of ν against σ, with its profiles."""
    input:
        bands=[planner.bands],
    output:
        "results/{study}/pareto.nc",
    log:
        "logs/{study}/series/pareto.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    params:
        problem=lambda w: to_json(planner.series_problem(w.study)),
        points=lambda w: planner.study(w.study).pareto,
        code=planner.code("pareto"),
    script:
        "../../scripts/pareto.py"


rule versus:
    """Some designs of two studies side by side, and a race of the three methods on each."""
    input:
        ours=lambda w: design_files(w.study, planner.part(w.study, "versus").designs),
        theirs=lambda w: design_files(planner.part(w.study, "versus").study, planner.part(w.study, "versus").designs),
        bands=lambda w: planner.bands_for(
            *(planner.problem(w.study, name) for name in planner.part(w.study, "versus").designs)
        ),
    output:
        "results/{study}/versus.nc",
    log:
        "logs/{study}/series/versus.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        other=lambda w: planner.part(w.study, "versus").study,
        code=planner.code("versus"),
    script:
        "../../scripts/versus.py"
