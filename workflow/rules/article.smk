from wigglewell.parameters import to_json


rule write_article:
    """The results of the default studies as a short paper, in one file."""
    input:
        results=lambda _: planner.default_targets(),
        templates=sorted((planner.root / "workflow/article").glob("*.j2")),
        texts=sorted(planner.root.glob("workflow/custom/*.md")),
        stored=[
            path
            for name in ("real_atoms", "first_principles")
            for path in planner.root.glob(f"results/reference/{name}/*.csv")
        ],
    output:
        "results/article.html",
    log:
        "logs/article.log",
    localrule: True
    params:
        config=lambda _: to_json(planner.config_as_drawn()),
        studies=lambda _: planner.default_studies(),
        code=planner.code("write_article"),
    script:
        "../../scripts/write_article.py"
