# The paper's well plus A cos²(qz/2) Ξ.
# snakemake maps --cores 2 --configfile config/examples/wiggle_map.yaml
maps:
  wiggle_map:
    axes:
      wiggle_q: {first: 0, last: 0.5, points: 151} # 2π/a0
      wiggle_amplitude: {first: 0, last: 0.25, points: 161}
