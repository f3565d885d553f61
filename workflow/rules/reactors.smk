REACTOR_POINT = "results/{study}/reactor_sweep/{case}_{blur}.nc"


def sweep_of(wildcards):
    return part_of(wildcards.study, "reactor_sweep")


def reactor_problem(wildcards):
    blur = float(wildcards.get("blur", sweep_of(wildcards).blurs_nm[0]))
    return CONFIG.reactor_problem(wildcards.study, blur, wildcards.get("case") != "unsheared")


rule reactor_design:
    """The best recipe for one blur, with the device's shear or with none."""
    input:
        unpack(lambda w: problem_inputs(reactor_problem(w))),
    output:
        REACTOR_POINT,
    log:
        "logs/{study}/reactor_sweep/{case}_{blur}.log",
    wildcard_constraints:
        case="sheared|unsheared",
        blur=r"[\d.e-]+",
    threads: 1
    resources:
        mem_mb=500,
        runtime=20,
    params:
        problem=lambda w: to_json(reactor_problem(w)),
        code=code("optimize"),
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
        mem_mb=500,
        runtime=20,
    params:
        problem=lambda w: to_json(reactor_problem(w)),
        tolerances=to_json(replace(CONFIG.tolerances, shear=())),
        target_ueV=lambda w: sweep_of(w).target_ueV,
        code=code("least_shear"),
    script:
        "../../scripts/least_shear.py"


rule reactor_sweep:
    """All those recipes in one file, with what each guarantees and costs."""
    input:
        winners=lambda w: expand(REACTOR_POINT, study=w.study, case=REACTOR_CASES, blur=sweep_of(w).blurs_nm),
        against=lambda w: design_files(w.study, sweep_of(w).against),
    output:
        "results/{study}/reactor_sweep.nc",
        report("results/{study}/reactor_sweep.csv", caption="../report/reactor_sweep.rst", category="{study}"),
    log:
        "logs/{study}/reactor_sweep/join.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        names=lambda w: list(sweep_of(w).against),
        tolerances=to_json(replace(CONFIG.tolerances, shear=())),
        target_ueV=lambda w: sweep_of(w).target_ueV,
        code=code("reactor_sweep"),
    script:
        "../../scripts/reactor_sweep.py"


rule reactor_baseline:
    """Renew the stored reactor sweeps in results/reference/."""
    input:
        [
            f"results/{name}/reactor_sweep.{form}"
            for name, study in CONFIG.studies.items()
            if study.reactor_sweep
            for form in ("nc", "csv")
        ],
    log:
        "logs/reactor_baseline.log",
    localrule: True
    script:
        "../../scripts/baseline.py"
