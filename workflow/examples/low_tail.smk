# Copy this file to workflow/custom/, and every study of designs gains the design `low_tail`.
# The parameters are the keys of a design in the config. A constraint study="converged" keeps it to that study.
use rule optimize as low_tail with:
    wildcard_constraints:
        design="low_tail",
    params:
        objective="workflow/objectives/low_tail.py:low_tail",
