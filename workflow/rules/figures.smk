from wigglewell.report.plots.catalog import FIGURES, TABLES, figure_stem
from wigglewell.workflow.inputs import design_files

# Each figure of each study is a rule, named after both. `FIGURES` says how it is drawn, and from which tables.
for study_name, study in planner.config.studies.items():
    for figure in study.figures:
        if figure not in FIGURES:
            continue  # the study's check names it
        drawing, stem = FIGURES[figure], figure_stem(study_name, figure)
        caption = f"../report/{figure}.rst" if (planner.root / f"workflow/report/{figure}.rst").exists() else None

        rule:
            name:
                f"{study_name}_{figure}"
            input:
                designs=lambda _, name=study_name, figure=figure: design_files(name, planner.shown_in(name, figure)),
                tables=[f"results/{study_name}/{TABLES[table]}" for table in drawing.tables],
            output:
                report(f"{stem}.png", caption=caption, category=study_name),
                f"{stem}.pdf",
            log:
                f"logs/{study_name}/figures/{figure}.log",
            localrule: True
            params:
                module=drawing.module,
                study=study_name,
                labels=lambda _, name=study_name: planner.labels_in(name),
                code=planner.code("figure", f"report.plots.{drawing.module}"),
            script:
                "../../scripts/figure.py"
