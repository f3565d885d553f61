# The parameters of Thayil et al., arXiv:2512.18064. docs/config.md explains the keys.

well:
  width_ml: 75 # monolayers of a0/4
  lower_interface_nm: 0.5 # width of the tanh; 0 is abrupt
  upper_interface_nm: 0.5
  barrier_ge: 0.3 # Ge fraction of the barriers, and the most that a design may hold
  max_step_nm: 0.03 # the grid's coarsest step

device:
  field_mv_nm: null # null is the paper's 5, unless density_cm2 is given
  orbital_energy_mev: 3 # ħω of the circular dot
  band_offset_mev: 500 # ΔE_c between Ge and Si
  strain:
    substrate_ge: 0.3 # Ge fraction of the relaxed substrate
    xy: 0.001 # shear along [110]

budget: 0.05 # mean Ge fraction in the well
cutoff: 0.5 # highest wave number of a design, in 2π/a0

model: local # the paper's, `exact` or `atomistic`: of field sweeps, maps, and the columns that name none

# Your own profiles join every study's summary, field sweep and comparison map.
# profiles:
#   my_wafer: {file: wafers/my_wafer.csv, measurements: wafers/my_splittings.csv} # the second is optional

statistics:
  quantiles: [0.01, 0.5] # reported besides the quartiles
  magnetic_field_t: 1 # sets the Zeeman energy

# The guaranteed splitting is the lowest quantile over the nominal scenario and every combination of these.
tolerances:
  quantile: 0.01
  field_mv_nm: null # null is 2 either side of the device's field, here [3, 7]
  ge_scale: [0.95, 1.05] # factors on the whole profile
  growth_rate: [0.97, 1.03] # factors on all thicknesses
  shear: [] # empty is fixed
  orbital_energy_mev: []
  lattice_offset_ml: null # null is the worst of the whole period; in the atomistic model alone
  samples: 1000 # seeded draws inside that box

# An example of a reactor, for `through_growth` and the summaries' guaranteed_after_growth_ueV.
growth:
  interdiffusion_nm: 0.15 # standard deviation of a Gaussian
  segregation_nm: 0.25 # decay length of Ge's tail along growth

# No qubit well has measured values, so no rms is assumed. With one, the summaries give level_spread_meV.
roughness:
  roughness_nm: null

shuttling:
  length_um: 10
  speed_m_s: 10
  threshold_ueV: 200 # below which the summaries count a spot

studies:
  # The reproduction.
  published:
    optimizer:
      method: penalty # the paper's
      runs: 21 # it stalls where rounding takes it, so each design is the most typical of an ensemble; 1 is a single run
      seed: 0
      gradient: frozen # as the authors' code runs; `adjoint` is as the paper derives it
      start: uniform # x = x_Ge Ξ; `empty` is x = 0
      alpha: 1.0e+5 # penalty on the range of X
      stages: # beta is the penalty on the budget
        - {beta: 1.0e+4, memory: 20, iterations: 100}
        - {beta: 1.0e+4, memory: 20, iterations: 100}
        - {beta: 1.0e+5, memory: 100, iterations: 100}
        - {beta: 1.0e+6, memory: 100, iterations: 100}
    designs: # runs_factor spends more runs where they scatter widely, and fewer where they nearly agree
      a_max_deterministic: {objective: max_deterministic}
      b_reliable: {objective: reliable, runs_factor: 1.5}
      c_min_disorder: {objective: min_disorder, runs_factor: 3.5}
      ge_spike: {objective: max_deterministic, cutoff: 0.07, runs_factor: 0.2}
      d_min_deterministic: {objective: min_deterministic, runs_factor: 0.2}
      e_max_disorder: {objective: max_disorder, runs_factor: 0.2}
      f_max_variance: {objective: max_variance, runs_factor: 0.2}
      conventional_wiggle: {shape: {wiggle_phase_deg: 0}, wiggle_to_budget: true} # cos²; 90 gives sin²
      plain_smooth: {shape: {}}
      plain_sharp: {shape: {}, well: {lower_interface_nm: 0, upper_interface_nm: 0}}
    budget_sweep:
      design: b_reliable
      budgets: [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.10, 0.11, 0.12, 0.13]
      runs_factor: 0.3
      runs_factor_at: {0.08: 0.5, 0.09: 1.4, 0.10: 1.4, 0.11: 1, 0.12: 0.7} # here σ scatters as much as it rises
    field_sweep:
      designs: [b_reliable, ge_spike, conventional_wiggle]
      first_mv_nm: -13
      last_mv_nm: 13
      points: 105
    claims: true # check the paper's claims against this study
    figures: # each with the designs that it shows
      fig1_valleys: [plain_smooth]
      fig2_decomposition: [b_reliable]
      fig3_designs: [a_max_deterministic, b_reliable, c_min_disorder, ge_spike, conventional_wiggle]
      fig4_budgets: []
      fig5_field: []
      fig6_inverted: [d_min_deterministic, e_max_disorder, f_max_variance]
      fig7_comparison: []
      models: []
      model_curves: []

  # The same problems, solved to convergence.
  converged:
    like: published
    optimizer: {method: barrier, starts: 4, seed: 0}
    cutoff_sweep: [0.07, 0.15, 0.25, 0.3, 0.35, 0.4, 0.5, 0.65, 0.8]
    pareto: 12 # points on the front
    versus: {study: published, designs: [a_max_deterministic, b_reliable, c_min_disorder, ge_spike]}
    figures: # null leaves out those that would show nothing new
      versus: []
      pareto: []
      cutoffs: []
      fig1_valleys: null
      fig2_decomposition: null
      fig6_inverted: null
      fig7_comparison: null # `pareto` has its points
      models: null
      model_curves: null

  # Designs for the worst case of growth and field.
  robust:
    optimizer: {method: barrier, starts: 4, seed: 0}
    designs:
      guaranteed: {objective: guaranteed}
      guaranteed_growable: {objective: guaranteed, max_slope_per_nm: 0.2}
      guaranteed_through_growth: {objective: guaranteed, through_growth: true}
      switchable:
        objective: switchable
        scenarios: [{field_mv_nm: 2}, {field_mv_nm: 8}] # the low state, then the high one
        options: {floor_ueV: 150} # on the low state's 1 % quantile
      conventional_wiggle: {shape: {}, wiggle_to_budget: true}
    field_sweep: {designs: [guaranteed, switchable, guaranteed_growable, conventional_wiggle]}
    robustness: # the designs in the figures `degradation` and `shuttling`
      - guaranteed
      - guaranteed_growable
      - guaranteed_through_growth
      - switchable
      - conventional_wiggle
      - published/a_max_deterministic
      - published/b_reliable
      - converged/a_max_deterministic
      - converged/b_reliable
    figures:
      fig3_designs: [guaranteed, guaranteed_growable, guaranteed_through_growth, switchable]
      fig5_field: []
      fig7_comparison: []
      degradation: []
      shuttling: []

  # The paper's design space, in the atomistic model.
  atomistic:
    model: atomistic
    when: possible # the default target leaves it out, with a warning, for a device that this model refuses
    optimizer: {method: barrier, starts: 2, seed: 0}
    designs:
      a_max_deterministic: {objective: max_deterministic}
      b_reliable: {objective: reliable}
      guaranteed: {objective: guaranteed}
      guaranteed_growable: {objective: guaranteed, max_slope_per_nm: 0.2}
      consensus_growable: {objective: guaranteed, max_slope_per_nm: 0.2, also_in: [local]}
      conventional_wiggle: {shape: {}, wiggle_to_budget: true}
      plain_thin: {shape: {}, well: {width_ml: 13}}
    figures:
      fig3_designs: [a_max_deterministic, b_reliable, guaranteed, guaranteed_growable, consensus_growable]
      models: []

  # What the designs do to the spin, and to a shuttle.
  qubit:
    model: atomistic
    when: possible
    qubit:
      - published/plain_smooth
      - published/conventional_wiggle
      - published/a_max_deterministic
      - published/b_reliable
      - atomistic/guaranteed
      - atomistic/guaranteed_growable
      - atomistic/plain_thin
    figures: {speeds: []}

  # Every model against published chips. The lists are tried for what a chip's row does not give.
  measured:
    chips:
      file: config/measured.csv
      field_mv_nm: [2, 4, 6, 8]
      four_tau_nm: [0.8, 1.5] # twice the width of our tanh
      orbital_mev: [2, 4]
    figures: {chips: []}

  # What to grow in a reactor of any sharpness: `snakemake reactors --cores 8`.
  reactors:
    model: atomistic
    when: asked
    optimizer: {method: barrier, starts: 4, seed: 0}
    designs:
      plain_sharp: {shape: {}, well: {lower_interface_nm: 0, upper_interface_nm: 0}}
      plain_thin: {shape: {}, well: {width_ml: 13, lower_interface_nm: 0, upper_interface_nm: 0}}
      uniform_sharp: # a wiggle with no wave number is uniform
        shape: {wiggle_q: 0}
        wiggle_to_budget: true
        well: {lower_interface_nm: 0, upper_interface_nm: 0}
      conventional_wiggle: {shape: {}, wiggle_to_budget: true}
    reactor_sweep:
      optimize: {objective: guaranteed, layers: true}
      blurs_nm: [0.08, 0.1, 0.12, 0.135, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]
      target_ueV: 200
      against: [plain_thin, plain_sharp, uniform_sharp, conventional_wiggle, published/b_reliable]
    figures: {reactors: []}

  # What a guarantee costs in Ge, in an ordinary reactor: `snakemake germanium --cores 8`.
  germanium:
    model: atomistic
    when: asked
    optimizer: {method: barrier, starts: 4, seed: 0}
    ge_sweep:
      optimize: {objective: guaranteed, layers: true}
      interdiffusion_nm: 0.3
      shears: [0.0003, 0.0005, 0.00075, 0.001]
      budgets: [0.03, 0.05, 0.07, 0.09, 0.11, 0.14]
      plain_width_ml: 13 # of the well of pure Si that the chart sets beside them
    figures: {germanium: []}

  # It has no design, and so stays out of a run, until a rule of yours names it.
  custom:
    figures:
      fig3_designs: [published/b_reliable]
      fig7_comparison: [published/b_reliable]

  # The guarantees again, with real atoms in place of averaged planes: `snakemake real_atoms --cores 8`.
  real_atoms:
    model: atomistic
    when: asked
    real_atoms:
      designs: [published/plain_smooth, published/conventional_wiggle, published/b_reliable]
      recipes: # those that the manual recommends
        one_mev: {file: config/recipes/one_mev.csv}
        shutter: {file: config/recipes/shutter.csv}
        slabs: {file: config/recipes/slabs.csv}
        planes: {file: config/recipes/planes.csv, shear: 0}
      chips: {file: config/measured.csv}
      cells: {side: 4, seed: 0, precision: 0.015}
    figures: {real_atoms: []}

  rough:
    model: atomistic
    when: asked
    rough:
      roughness: {roughness_nm: 0.18, roughness_length_nm: 45, roughness_depth_nm: 5} # plausible, and not measured
      recipes:
        thin_well: {file: config/recipes/thin_well.csv}
        one_mev: {file: config/recipes/one_mev.csv}
