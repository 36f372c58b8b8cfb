# Any scheduler, through three shell commands. These are Slurm's: copy the folder and adapt them.
# Snakemake first tries each as a path, so a long one needs an early /. See docs/clusters.md.
executor: cluster-generic
jobs: 50
cores: 1  # per submission: a group runs its small jobs one after another
local-cores: 2
retries: 2
latency-wait: 30
group-components: {optima: 25, game: 50}
jobscript: jobscript.sh

# Gets the job script as its last argument, and prints the job's id. The run time is in minutes.
cluster-generic-submit-cmd: >-
  mkdir -p logs/cluster && "$MWRC_PYTHON" -P -m mwrc.runner.slurm submit
  --job-name={name} --output=logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}

# Gets the job's id, and prints running, success or failed. A failed job is submitted again.
cluster-generic-status-cmd: >-
  "$MWRC_PYTHON" -P -m mwrc.runner.slurm status

# Gets the ids of the jobs. It is one program without options: on PATH, or in this folder.
cluster-generic-cancel-cmd: cancel.sh
