for study_name, study in CONFIG.studies.items():
    for figure in study.figures:
        if figure not in FIGURES:
            continue  # the study's check names it
        drawing = FIGURES[figure]

        rule:
            name:
                f"{study_name}_{figure}"
            input:
                designs=lambda _, name=study_name, figure=figure: design_files(name, study_named(name).figures[figure]),
                tables=[f"results/{study_name}/{TABLES[table]}" for table in drawing.tables],
            output:
                report(f"{figure_stem(study_name, figure)}.png", caption=f"../report/{figure}.rst", category=study_name),
                f"{figure_stem(study_name, figure)}.pdf",
            log:
                f"logs/{study_name}/figures/{figure}.log",
            localrule: True
            params:
                module=drawing.module,
                code=code("figure", f"plots.{drawing.module}"),
            script:
                "../../scripts/figure.py"
