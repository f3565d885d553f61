from wigglewell.parameters import to_json


rule model_curves:
    """Uniform Ge and the wiggle's resonance, in every model."""
    input:
        bands=[planner.bands],
    output:
        "results/{study}/model_curves.nc",
    log:
        "logs/{study}/series/model_curves.log",
    localrule: True
    params:
        well=to_json(planner.config.well),
        device=to_json(planner.config.device),
        budget=planner.config.budget,
        code=planner.code("model_curves"),
    script:
        "../../scripts/model_curves.py"
