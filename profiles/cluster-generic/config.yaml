# snakemake --profile profiles/cluster-generic     (docs/cluster.md, also for PBS and SGE)
executor: cluster-generic
# Yours to set: add --account and --partition here, or export SBATCH_ACCOUNT and SBATCH_PARTITION.
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  sbatch --parsable --job-name=minority-game --output=results/logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
# Gets a job's id. Without it, Snakemake would wait for ever on a job that the scheduler killed.
# It asks sacct, then squeue. A job that both have forgotten passes, so that its outputs decide.
# Only a state that ends a job is a failure, and a scheduler that does not answer is asked again.
cluster-generic-status-cmd: >-
  status() { id=${1%%;*};
  state=$(sacct --jobs "$id" -X -n -P --format State 2>/dev/null | head -n 1);
  if [ -z "$state" ]; then state=$(squeue --jobs "$id" -h -t all -o %T 2>&1) ||
  case $state in *"Invalid job id"*) state= ;; *) state=NO_ANSWER ;; esac; fi;
  case $state in
  COMPLETED*) echo success ;;
  "") echo "Slurm no longer knows job $id; its outputs decide." >&2; echo success ;;
  BOOT_FAIL* | CANCELLED* | DEADLINE* | FAILED* | NODE_FAIL* | OUT_OF_MEMORY* | PREEMPTED* |
  REVOKED* | TIMEOUT*) echo "Slurm job $id ended as $state." >&2; echo failed ;;
  *) echo running ;; esac; }; status
cluster-generic-cancel-cmd: scancel
jobs: 100
cores: 4 # per cluster job: a group runs this many simulations at a time
local-cores: 2
group-components:
  short: 40
retries: 2 # each retry doubles the memory and the time
latency-wait: 60
max-status-checks-per-second: 2
