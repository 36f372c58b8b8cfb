# Any scheduler, through three shell commands. These are Slurm's: copy the folder and adapt them.
# Snakemake first tries each as a path, so it needs a / within 255 characters. See docs/clusters.md.
executor: cluster-generic
jobs: 50
cores: 1  # per submission: a group runs its small jobs one after another
local-cores: 2
retries: 2
latency-wait: 30
group-components: {optima: 25, game: 50}
seconds-between-status-checks: 3

# Gets the job script as its last argument, and prints the job's id. The run time is in minutes.
# The script lists the job's resources; an account or a partition among them becomes an option.
cluster-generic-submit-cmd: >-
  submit() {{
  chosen=$(grep -oE '"slurm_(account|partition)": "?[[:alnum:]_.-]+' "$1" |
  sed -E 's/"slurm_(.*)": "?/--\1=/');
  mkdir -p logs/cluster &&
  sbatch --parsable --job-name={name} --output=logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
  $chosen "$1"; }}; submit

# Gets the job's id, and prints running, success or failed. A failed job is submitted again, so only
# a final state or an unknown id is a failure. Any other state or error is asked about again.
cluster-generic-status-cmd: >-
  status() {
  command -v squeue >/dev/null || { echo squeue is not on PATH >&2; return 1; };
  unset SQUEUE_ACCOUNT SQUEUE_NAMES SQUEUE_PARTITION SQUEUE_QOS SQUEUE_USERS;
  squeue_said=$(squeue -h -t all -o %T -j "${1%;*}" 2>&1); squeue_code=$?;
  said() { printf '%s\n' "$squeue_said" | grep -qxE "$1"; };
  if said COMPLETED; then echo success;
  elif said 'BOOT_FAIL|CANCELLED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT' ||
  said '.*Invalid job id.*' || { [ $squeue_code = 0 ] && ! said '[A-Z_]+|.*error.*'; };
  then echo failed;
  else echo running; fi; }; status

cluster-generic-cancel-cmd: scancel
