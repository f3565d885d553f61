from wigglewell.parameters import to_json
from wigglewell.workflow.planner import any_of


rule compare_chips:
    """Each model's range of means for each published chip."""
    input:
        lambda w: planner.part(w.study, "chips").file,
    output:
        "results/{study}/chips.nc",
        report("results/{study}/chips.csv", caption="../report/chips_table.rst", category="{study}"),
    log:
        "logs/{study}/chips.log",
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        unknowns=lambda w: to_json(planner.part(w.study, "chips").without_folder),
        code=planner.code("chips"),
    script:
        "../../scripts/chips.py"


rule fit_measurements:
    """The Rice law of a profile's measured splittings, with each model's verdict."""
    input:
        profile=lambda w: planner.profile(w.name).file,
        splittings=lambda w: planner.profile(w.name).measurements.file,
    output:
        "results/measured/fits/{name}.nc",
        report("results/measured/fits/{name}.csv", caption="../report/fit_table.rst", category="measured"),
    log:
        "logs/measured/fits/{name}.log",
    wildcard_constraints:
        name=any_of(planner.measured_profiles),
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    params:
        entry=lambda w: to_json(planner.profile(w.name)),
        assessment=to_json(planner.config.assessment),
        code=planner.code("fit"),
    script:
        "../../scripts/fit.py"


rule fit_figure:
    input:
        fits=["results/measured/fits/{name}.nc"],
    output:
        report("figures/measured/fits/{name}.png", caption="../report/fit.rst", category="measured"),
        "figures/measured/fits/{name}.pdf",
    log:
        "logs/measured/figures/fits/{name}.log",
    wildcard_constraints:
        name=any_of(planner.measured_profiles),
    localrule: True
    params:
        module="fit",
        code=planner.code("figure", "report.plots.fit"),
    script:
        "../../scripts/figure.py"
