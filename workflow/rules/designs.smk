DESIGNS = [item for study in CONFIG.studies.values() for item in study.designs.items()]


def design_of(wildcards):
    return study_named(wildcards.study).designs[wildcards.design]


def profile_file(wildcards):
    study_named(wildcards.study)
    return CONFIG.profiles[wildcards.design].file


def problem_of(wildcards):
    return CONFIG.problem(wildcards.study, design_of(wildcards))


def budget_batches(wildcards):
    part_of(wildcards.study, "budget_sweep")
    return CONFIG.budget_batches(wildcards.study)


# On a cluster, a `localrule` takes less time than a queue does, and stays on the submitting machine.
rule bands:
    """The pseudopotential band structure of one strain."""
    output:
        "results/bands/{strain}.nc",
    log:
        "logs/bands/{strain}.log",
    localrule: True
    params:
        strain=lambda w: to_json(checked(STRAINS.__getitem__, w.strain)),
        code=code("bands"),
    script:
        "../../scripts/bands.py"


rule optimize:
    """The best profile for one objective."""
    input:
        unpack(lambda w: problem_inputs(problem_of(w))),
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(name for name, design in DESIGNS if design.objective),
    priority: 2
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        problem=lambda w: to_json(problem_of(w)),
        code=code("optimize"),
    script:
        "../../scripts/optimize.py"


rule shape:
    """A profile that a formula gives."""
    input:
        bands=[bands_file()],
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(name for name, design in DESIGNS if design.shape),
    localrule: True
    params:
        shape=lambda w: to_json(CONFIG.shape_of(design_of(w))),
        well=lambda w: to_json(CONFIG.well_of(design_of(w))),
        device=to_json(CONFIG.device),
        model=lambda w: CONFIG.model_of(w.study, design_of(w)),
        code=code("shape"),
    script:
        "../../scripts/shape.py"


rule read_profile:
    """A profile from the user's file."""
    input:
        file=profile_file,
        bands=[bands_file()],
    output:
        "results/{study}/designs/{design}.nc",
    log:
        "logs/{study}/{design}.log",
    wildcard_constraints:
        design=any_of(CONFIG.profiles),
    localrule: True
    params:
        reading=lambda w: to_json(replace(CONFIG.profiles[w.design], measurements=None)),
        device=to_json(CONFIG.device),
        code=code("read_profile"),
    script:
        "../../scripts/read_profile.py"


rule budget_batch:
    """One design, optimised again for some of the Ge budgets."""
    input:
        unpack(lambda w: problem_inputs(budget_batches(w)[int(w.batch)][0])),
    output:
        "results/{study}/budget_batches/{batch}.nc",
    log:
        "logs/{study}/budget_batches/{batch}.log",
    wildcard_constraints:
        batch=r"\d+",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        problem=lambda w: to_json(budget_batches(w)[int(w.batch)][0]),
        budgets=lambda w: budget_batches(w)[int(w.batch)][1],
        code=code("budget_sweep"),
    script:
        "../../scripts/budget_sweep.py"


rule budget_sweep:
    """All those budgets in one file."""
    input:
        lambda w: [f"results/{w.study}/budget_batches/{batch}.nc" for batch in range(len(budget_batches(w)))],
    output:
        "results/{study}/coupling/budget_sweep.nc",
    log:
        "logs/{study}/coupling/budget_sweep.log",
    localrule: True
    params:
        code=code("budget_join"),
    script:
        "../../scripts/budget_join.py"


def plain_problem(wildcards):
    """The study's optimiser at the top-level budget and cutoff. The step itself sets the objective."""
    study_named(wildcards.study)
    return to_json(CONFIG.problem(wildcards.study, Design("reliable")))


rule cutoff_sweep:
    """What a finer growth buys."""
    input:
        bands=[bands_file()],
    output:
        "results/{study}/cutoff_sweep.nc",
    log:
        "logs/{study}/series/cutoff_sweep.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        problem=plain_problem,
        cutoffs=lambda w: sorted(set(study_named(w.study).cutoff_sweep)),
        code=code("cutoff_sweep"),
    script:
        "../../scripts/cutoff_sweep.py"


rule pareto:
    """The Pareto front of ν against σ, with its profiles."""
    input:
        bands=[bands_file()],
    output:
        "results/{study}/pareto.nc",
    log:
        "logs/{study}/series/pareto.log",
    priority: 1
    threads: 1
    resources:
        mem_mb=500,
        runtime=30,
    params:
        problem=plain_problem,
        points=lambda w: study_named(w.study).pareto,
        code=code("pareto"),
    script:
        "../../scripts/pareto.py"


def versus_bands(wildcards):
    study = study_named(wildcards.study)
    problems = [CONFIG.problem(wildcards.study, study.designs[name]) for name in study.versus.designs]
    return sorted({file for problem in problems for file in problem_inputs(problem)["bands"]})


rule versus:
    """Some designs of two studies side by side, and a race of the three methods on each."""
    input:
        ours=lambda w: design_files(w.study, study_named(w.study).versus.designs),
        theirs=lambda w: design_files(study_named(w.study).versus.study, study_named(w.study).versus.designs),
        bands=versus_bands,
    output:
        "results/{study}/versus.nc",
    log:
        "logs/{study}/series/versus.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        other=lambda w: study_named(w.study).versus.study,
        code=code("versus"),
    script:
        "../../scripts/versus.py"
