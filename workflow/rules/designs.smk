DESIGNS = [item for study in CONFIG.studies.values() for item in study.designs.items()]


def design_of(wildcards):
    return CONFIG.studies[wildcards.study].designs[wildcards.design]


def problem_of(wildcards):
    return CONFIG.problem(wildcards.study, design_of(wildcards))


def swept_problem(wildcards):
    study = CONFIG.studies[wildcards.study]
    problem = CONFIG.problem(wildcards.study, study.designs[study.budget_sweep.design])
    return replace(problem, budget=study.budget_sweep.budgets[0])


rule bands:
    """The pseudopotential band structure of one strain."""
    output:
        "results/bands/{strain}.nc",
    log:
        "logs/bands/{strain}.log",
    params:
        strain=lambda w: to_json(STRAINS[w.strain]),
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
    params:
        shape=lambda w: to_json(CONFIG.shape_of(design_of(w))),
        well=lambda w: to_json(CONFIG.well_of(design_of(w))),
        device=to_json(CONFIG.device),
        code=code("shape"),
    script:
        "../../scripts/shape.py"


rule budget_sweep:
    """One design, optimised again for each Ge budget."""
    input:
        unpack(lambda w: problem_inputs(swept_problem(w))),
    output:
        "results/{study}/coupling/budget_sweep.nc",
    log:
        "logs/{study}/coupling/budget_sweep.log",
    priority: 1
    params:
        problem=lambda w: to_json(swept_problem(w)),
        budgets=lambda w: list(CONFIG.studies[w.study].budget_sweep.budgets),
        code=code("budget_sweep"),
    script:
        "../../scripts/budget_sweep.py"
