rule write_article:
    """The results of the default studies as a short paper, in one file."""
    input:
        results=lambda _: [file for study in default_studies() for file in study_targets(study)],
        templates=sorted((ROOT / "workflow/article").glob("*.j2")),
    output:
        "results/article.html",
    log:
        "logs/article.log",
    localrule: True
    params:
        config=to_json(CONFIG),
        studies=lambda _: default_studies(),
        code=code("write_article"),
    script:
        "../../scripts/write_article.py"
