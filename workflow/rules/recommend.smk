from wigglewell.recommending.kinds import KINDS
from wigglewell.workflow.planner import any_of


rule recommend_candidate:
    """The best recipe of one kind for the config's need, judged in full."""
    output:
        "results/recommend/candidates/{kind}.nc",
    log:
        "logs/recommend/{kind}.log",
    wildcard_constraints:
        kind=any_of(KINDS),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        order=lambda _: planner.order,
        code=planner.code("recommend_candidate"),
    script:
        "../../scripts/recommend_candidate.py"


rule recommend:
    """The short list, with each recipe and the report."""
    input:
        expand("results/recommend/candidates/{kind}.nc", kind=KINDS),
    output:
        directory("results/recommend/order"),
    log:
        "logs/recommend/order.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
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
