#!/bin/sh
# scancel alone does not take id;cluster, as sbatch prints it.
# Snakemake kills this script after 2 s. In the background, the cancelling goes on.
"$MWRC_PYTHON" -P -m mwrc.runner.slurm cancel "$@" &
wait $!
