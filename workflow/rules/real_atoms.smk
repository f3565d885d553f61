from wigglewell.parameters import to_json


rule real_atoms_batch:
    """Some of the cells of one round. The rounds before it decide which are needed."""
    input:
        unpack(lambda w: planner.real_atoms_inputs(w.study, rounds=int(w.round))),
    output:
        "results/{study}/cells/{round}_{batch}.nc",
    log:
        "logs/{study}/cells/{round}_{batch}.log",
    wildcard_constraints:
        round=r"\d+",
        batch=r"\d+",
    threads: 1
    resources:
        mem_mb=lambda w: planner.part(w.study, "real_atoms").cells.memory_mb,
        runtime=120,
    params:
        settings=lambda w: to_json(planner.part(w.study, "real_atoms")),
        assessment=to_json(planner.config.assessment),
        code=planner.code("real_atoms_batch"),
    script:
        "../../scripts/real_atoms_batch.py"


rule real_atoms_join:
    """Each well's ν, σ and guarantee with real atoms, beside those of the averaged model."""
    input:
        unpack(lambda w: planner.real_atoms_inputs(w.study, rounds=planner.part(w.study, "real_atoms").rounds)),
    output:
        "results/{study}/real_atoms.nc",
        report("results/{study}/real_atoms.csv", caption="../report/real_atoms.rst", category="{study}"),
    log:
        "logs/{study}/cells/join.log",
    localrule: True
    params:
        settings=lambda w: to_json(planner.part(w.study, "real_atoms")),
        assessment=to_json(planner.config.assessment),
        code=planner.code("real_atoms_join"),
    script:
        "../../scripts/real_atoms_join.py"
