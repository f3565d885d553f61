from wigglewell.workflow.baseline import OF_TARGETS

# Each study is a target of its own name.
for study_name in planner.config.studies:

    rule:
        name:
            study_name
        input:
            lambda _, name=study_name: planner.study_targets(name),


# `baseline` and `regression` are for the default target, and `NAME_baseline` and `NAME_regression` for one study.
for asked in (None, *planner.config.studies, "maps", *OF_TARGETS):
    prefix = f"{asked}_" if asked else ""

    rule:
        name:
            f"{prefix}baseline"
        input:
            lambda _, asked=asked: planner.baseline_files(asked),
        log:
            f"logs/{prefix}baseline.log",
        localrule: True
        script:
            "../../scripts/baseline.py"

    if asked != "order":  # a folder, which tests/test_docs.py holds

        rule:
            name:
                f"{prefix}regression"
            input:
                lambda _, asked=asked: planner.files_to_compare(asked),
            log:
                f"logs/{prefix}regression.log",
            localrule: True
            params:
                studies=list(planner.config.studies),
                asked=asked,
            script:
                "../../scripts/regression.py"
