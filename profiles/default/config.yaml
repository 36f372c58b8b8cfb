# Snakemake reads this by itself. Its default scheduler solves an integer programme before each
# job, which takes longer than most of ours.
scheduler: greedy
