# The small run that wrote these files, as --configfile. See ../README.md.
well: {width_ml: 30, max_step_nm: 0.05}
growth: {interdiffusion_nm: 0.15, segregation_nm: 0.25}
tolerances: {samples: 10}
shuttling: {length_um: 0.2, channels: 10}
profiles:
  wafer: {file: synthetic_wafer.csv, measurements: synthetic_scan.csv} # from ../chips/
studies:
  published: null
  converged: null
  robust: null
  atomistic: null
  reactors:
    optimizer: {starts: 1}
    reactor_sweep: {blurs_nm: [0.3], against: [plain_sharp]}
  first:
    optimizer: {method: penalty, stages: [{beta: 1.0e+4, iterations: 5}]}
    designs: {b_reliable: {objective: reliable}}
  small:
    optimizer: {starts: 1}
    designs:
      b_reliable: {objective: reliable}
      grown: {objective: guaranteed, through_growth: true}
    budget_sweep: {design: b_reliable, budgets: [0.05, 0.06]}
    field_sweep: {designs: [b_reliable], points: 3, snapshots: 1}
    cutoff_sweep: [0.3, 0.5]
    pareto: 2
    versus: {study: first, designs: [b_reliable]}
    robustness: [b_reliable]
    figures: {model_curves: []}
maps:
  m: {optimize: {objective: reliable, through_growth: true}, optimizer: {starts: 1}, axes: {field_mv_nm: [5, 90], budget: [0.05, 0.06]}, batch_seconds: 100}
