#!/bin/sh
# scancel alone does not take id;cluster, as sbatch prints it.
exec "$MWRC_PYTHON" -P -m mwrc.runner.slurm cancel "$@"
