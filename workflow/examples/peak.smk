use rule optimize as gentle with:
    wildcard_constraints:
        study="peak",
        design="gentle",
    params:
        objective="workflow/objectives/peak.py:tail_and_peak",
        options={"weight": 10},
        label="$w = 10$",
