# Snakemake reads this by itself.
rerun-incomplete: true # finish what a killed run left
scheduler: greedy # jobs are short, so solving for the best order takes longer than it saves
