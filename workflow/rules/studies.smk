def study_targets(name):
    study = study_named(name)
    return [
        *([f"results/{name}/summary.csv"] if study.designs else []),
        *([f"results/{name}/claims.csv"] if study.claims else []),
        *(FITS if study.chips else []),
        *(f"results/{name}/{file}" for key, file in TABLES.items() if getattr(study, key, None)),
        *(f"{figure_stem(name, figure)}.{suffix}" for figure in study.figures for suffix in ("png", "pdf")),
    ]


def baseline_files(name):
    study = CONFIG.studies[name]
    is_kept = {
        "summary.csv": study.designs,
        "chips.csv": study.chips,
        "claims.csv": name == CONFIG.paper_study,
        "coupling/budget_sweep.nc": study.budget_sweep,
    }
    return [f"results/{name}/{file}" for file, kept in is_kept.items() if kept] + design_files(name, study.designs)


for study_name in CONFIG.studies:

    rule:
        name:
            study_name
        input:
            lambda _, name=study_name: study_targets(name),


rule baseline:
    """Renew the regression baseline in results/reference/."""
    input:
        lambda _: [file for name in default_studies() for file in baseline_files(name)],
    log:
        "logs/baseline.log",
    localrule: True
    script:
        "../../scripts/baseline.py"
