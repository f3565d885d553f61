# Each study is a target of its own name.
for study_name in CONFIG.studies:

    rule:
        name:
            study_name
        input:
            lambda _, name=study_name: planner.study_targets(name),


rule baseline:
    """Renew the regression baseline in results/reference/."""
    input:
        lambda _: planner.baseline_files(),
    log:
        "logs/baseline.log",
    localrule: True
    script:
        "../../scripts/baseline.py"
