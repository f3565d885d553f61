# snakemake maps --workflow-profile slurm --configfile my_map.yaml
# Add your site's names with --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 200
local-cores: 2
latency-wait: 60 # seconds for a file to show on a shared file system
rerun-incomplete: true
keep-going: true # one failed batch does not hold up the others
scheduler: greedy
