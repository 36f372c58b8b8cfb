#!/bin/sh
# properties = {properties}
({exec_job}) || exit 1
# Slurm may forget the job before we ask how it ended.
touch "logs/cluster/$SLURM_JOB_ID.completed" || true
