# Snakemake reads this by itself.
nolock: true # a run takes a lock of its own, which the next can take over after a kill
rerun-incomplete: true # finish what a killed run left
scheduler: greedy # jobs are short, so solving for the best order takes longer than it saves
