def study_targets(name):
    study = study_named(name)
    return [
        f"results/{name}/summary.csv",
        *([f"results/{name}/claims.csv"] if study.claims else []),
        *(f"results/{name}/{file}" for key, file in TABLES.items() if getattr(study, key, None)),
        *(f"{figure_stem(name, figure)}.{suffix}" for figure in study.figures for suffix in ("png", "pdf")),
    ]


for study_name in CONFIG.studies:

    rule:
        name:
            study_name
        input:
            lambda _, name=study_name: study_targets(name),


rule baseline:
    """Renew the regression baseline in results/reference/."""
    input:
        [f"results/{study}/summary.csv" for study in CONFIG.studies],
        [design_files(name, study.designs) for name, study in CONFIG.studies.items()],
    log:
        "logs/baseline.log",
    localrule: True
    script:
        "../../scripts/baseline.py"
