"""The forward model, in nm and meV. It knows nothing of files, plots or Snakemake."""
