from wigglewell.parameters import to_json
from wigglewell.workflow.planner import any_of


rule map_batch:
    """One block of a map's points."""
    input:
        bands=lambda w: planner.bands_of_batch(w.map, int(w.batch)),
        design=lambda w: planner.map(w.map).design or [],
        objective=lambda w: planner.files_of_objective(planner.map(w.map).problem),
    output:
        "results/maps/batches/{map}/{batch}.nc",
    log:
        "logs/maps/{map}/{batch}.log",
    wildcard_constraints:
        map=any_of(planner.config.maps),
        batch=r"\d+",
    threads: 1
    resources:
        mem_mb=700,
        runtime=lambda w: planner.map(w.map).minutes_to_allow,
    params:
        plan=lambda w: to_json(planner.map(w.map)),
        code=planner.code("map_batch"),
    script:
        "../../scripts/map_batch.py"


rule map_join:
    """A map's batches in one file."""
    input:
        lambda w: expand(
            "results/maps/batches/{map}/{batch}.nc", map=w.map, batch=range(len(planner.map(w.map).batches))
        ),
    output:
        "results/maps/{map}.nc",
    log:
        "logs/maps/{map}/join.log",
    wildcard_constraints:
        map=any_of(planner.config.maps),
    localrule: True
    params:
        plan=lambda w: to_json(planner.map(w.map)),
        code=planner.code("map_join"),
    script:
        "../../scripts/map_join.py"


rule map_figure:
    input:
        "results/maps/{map}.nc",
    output:
        report("figures/maps/{map}.png", caption="../report/map.rst", category="maps"),
        "figures/maps/{map}.pdf",
    log:
        "logs/maps/{map}/figure.log",
    wildcard_constraints:
        map=any_of(planner.config.maps),
    localrule: True
    params:
        code=planner.code("map_figure"),
    script:
        "../../scripts/map_figure.py"


rule maps:
    """Every map in the config."""
    input:
        lambda _: planner.map_targets(),
