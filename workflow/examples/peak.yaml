# Copy the three files peak.* to workflow/custom/. docs/objectives.md explains them.
studies:
  peak:
    optimizer: {starts: 2}
    designs:
      free: {objective: "workflow/objectives/peak.py:tail_and_peak", options: {weight: 0}, label: $w = 0$}
    figures:
      fig3_designs: [published/b_reliable, free] # the design of the rule joins by itself
      fig7_comparison: [published/b_reliable]

maps:
  peak_weight:
    optimize: {objective: "workflow/objectives/peak.py:tail_and_peak"}
    optimizer: {starts: 2}
    axes:
      weight: [0, 2, 5, 10, 20]
