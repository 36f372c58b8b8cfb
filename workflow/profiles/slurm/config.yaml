# Slurm, through the official executor plugin. See docs/clusters.md.
__use_yte__: true
__definitions__:
  - from os import environ
  - from snakemake_executor_plugin_slurm.job_status_query import get_min_job_age

executor: slurm
jobs: 50
cores: 1  # per submission: a group runs its small jobs one after another
local-cores: 2
retries: 2
latency-wait: 30
group-components: {optima: 25, game: 50}

slurm-status-command: squeue  # sacct needs an accounting database, and misses cancelled jobs
# The plugin waits for ever on a job that squeue has forgotten, and its checks slow to one in 180 s.
# It turns to sacct if MinJobAge is below 3 times this interval, so 5 s needs a long MinJobAge.
slurm-init-seconds-before-status-checks: ?5 if (get_min_job_age() or 0) >= 240 else 80
slurm-requeue: true  # the plugin never submits a preempted job again
slurm-logdir: logs/cluster

# The plugin would otherwise guess an account and a partition over sbatch's own variables.
default-resources:
  ?for name in ("account", "partition"):
    ?if environ.get(f"SBATCH_{name.upper()}"):
      ?f"slurm_{name}": ?repr(environ[f"SBATCH_{name.upper()}"])
