# snakemake --profile profiles/cluster-generic     (docs/cluster.md, also for PBS and SGE)
executor: cluster-generic
# Yours to set: add --account and --partition here, or export SBATCH_ACCOUNT and SBATCH_PARTITION.
cluster-generic-submit-cmd: >-
  mkdir -p results/logs/cluster &&
  sbatch --parsable --job-name=minority-game --output=results/logs/cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
# These get a job's id. Without the first, Snakemake would wait for ever on a job that was killed.
cluster-generic-status-cmd: minority-game-slurm-status
cluster-generic-cancel-cmd: minority-game-slurm-cancel
jobs: 100
cores: 4 # per cluster job: a group runs this many simulations at a time
local-cores: 2
group-components:
  short: 40
retries: 2 # each retry doubles the memory and the time
latency-wait: 60
max-jobs-per-timespan: 100/3s
max-status-checks-per-second: 2
