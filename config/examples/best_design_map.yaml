# The most reliable design against budget and well width, with its profile at each point.
# snakemake maps --cores 2 --configfile config/examples/best_design_map.yaml
maps:
  best_design_map:
    optimize: {objective: reliable}
    axes:
      width_ml: [45, 60, 75, 90]
      budget: [0.03, 0.05, 0.07]
