# Slurm, through the official executor plugin. See docs/clusters.md.
executor: slurm
jobs: 50
cores: 1  # per submission: a group runs its small jobs one after another
local-cores: 2
retries: 2
latency-wait: 30
group-components: {optima: 25, game: 50}

slurm-requeue: true  # a preempted job then keeps its retries
slurm-logdir: logs/cluster
slurm-delete-logfiles-older-than: 0  # never; the plugin would after 10 days

# mwrc watches the jobs itself. These two only quiet the plugin's advice on how it would.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 1
