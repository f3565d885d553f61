PLANS = {name: checked(CONFIG.plan, name) for name in CONFIG.maps}


def plan_of(wildcards):
    once(check_map, wildcards.map)
    return PLANS[wildcards.map]


def map_targets(_):
    if not PLANS:
        logger.warning("The config has no maps. Add --configfile config/examples/wiggle_map.yaml, or your own.")
    return expand(["results/maps/{map}.nc", "figures/maps/{map}.png", "figures/maps/{map}.pdf"], map=PLANS)


def batch_file(name, batch):
    return f"results/maps/batches/{name}/{batch}.nc"


rule map_batch:
    """One block of a map's points."""
    input:
        bands=lambda w: sorted(map(bands_file, plan_of(w).strains(int(w.batch)))),
        design=lambda w: PLANS[w.map].design or [],
        objective=lambda w: checked(objective_files, PLANS[w.map].problem.objective) if PLANS[w.map].problem else [],
    output:
        batch_file("{map}", "{batch}"),
    log:
        "logs/maps/{map}/{batch}.log",
    wildcard_constraints:
        map=any_of(PLANS),
        batch=r"\d+",
    threads: 1
    resources:
        mem_mb=700,
        runtime=lambda w: 5 + int(PLANS[w.map].size * PLANS[w.map].point_seconds / len(PLANS[w.map].batches) / 10),
    params:
        plan=lambda w: to_json(PLANS[w.map]),
        code=code("map_batch"),
    script:
        "../../scripts/map_batch.py"


rule map_join:
    """A map's batches in one file."""
    input:
        lambda w: [batch_file(w.map, batch) for batch in range(len(PLANS[w.map].batches))],
    output:
        "results/maps/{map}.nc",
    log:
        "logs/maps/{map}/join.log",
    wildcard_constraints:
        map=any_of(PLANS),
    localrule: True
    params:
        plan=lambda w: to_json(PLANS[w.map]),
        code=code("map_join"),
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
        map=any_of(PLANS),
    localrule: True
    params:
        code=code("map_figure"),
    script:
        "../../scripts/map_figure.py"


rule maps:
    """Every map in the config."""
    input:
        map_targets,
