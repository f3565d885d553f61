rule recommend:
    """The short list, with each recipe and the report."""
    output:
        directory("results/recommend/order"),
    log:
        "logs/recommend/order.log",
    threads: 4
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        order=lambda _: planner.order,
        code=planner.code("recommend"),
    script:
        "../../scripts/recommend.py"


rule order:
    """The short list that the README quotes."""
    output:
        directory("results/order"),
    log:
        "logs/order.log",
    threads: 8
    params:
        code=planner.code("order"),
    script:
        "../../scripts/order.py"
