"""What the Snakemake rules and scripts share: the config and the frame of a job."""
