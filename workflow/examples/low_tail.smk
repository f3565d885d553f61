# Copy this file to workflow/custom/, and the study `custom` gains the design `low_tail`.
# The parameters are the keys of a design in the config.
use rule optimize as low_tail with:
    wildcard_constraints:
        study="custom",
        design="low_tail",
    params:
        objective="workflow/objectives/low_tail.py:low_tail",
