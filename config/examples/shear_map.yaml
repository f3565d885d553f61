# The conventional wiggle well against shear and field. Each shear's bands are computed once, into results/bands/.
# snakemake maps --cores 2 --configfile config/examples/shear_map.yaml
maps:
  shear_map:
    fixed: {wiggle_budget: 0.05}
    axes:
      shear: {first: 0, last: 0.003, points: 7}
      field_mv_nm: {first: -25, last: 25, points: 101} # the ends hold no electron, and are marked
