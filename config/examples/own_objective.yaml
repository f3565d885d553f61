# snakemake --cores 8 --configfile config/examples/own_objective.yaml
studies:
  published:
    designs:
      low_tail:
        objective: workflow/objectives/low_tail.py:low_tail
        options: {share: 0.01}
