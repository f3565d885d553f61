from wigglewell.physics.first_principles.superlattices import CASES as SUPERLATTICES
from wigglewell.workflow.provenance import CODE


rule first_principles_case:
    """One superlattice in ABINIT. Only a change of its input runs it again."""
    output:
        "results/first_principles/cases/{case}.nc",
    log:
        "logs/first_principles/{case}.log",
    wildcard_constraints:
        case="|".join(SUPERLATTICES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        abinit=lambda w: planner.abinit_input(w.case),
        code=CODE,
    script:
        "../../scripts/first_principles_case.py"


rule first_principles_join:
    """Each model's gaps beside those of LDA."""
    input:
        expand("results/first_principles/cases/{case}.nc", case=SUPERLATTICES),
    output:
        "results/first_principles/first_principles.nc",
        "results/first_principles/first_principles.csv",
    log:
        "logs/first_principles/join.log",
    localrule: True
    params:
        code=planner.code("first_principles_join"),
    script:
        "../../scripts/first_principles_join.py"


rule first_principles:
    """Check the models by density-functional theory. It needs ABINIT."""
    input:
        tables=["results/first_principles/first_principles.nc"],
    output:
        "figures/first_principles.png",
        "figures/first_principles.pdf",
    log:
        "logs/first_principles/figure.log",
    localrule: True
    params:
        module="first_principles",
        code=planner.code("figure", "report.plots.first_principles"),
    script:
        "../../scripts/figure.py"
