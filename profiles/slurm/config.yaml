# snakemake --profile profiles/slurm     (docs/cluster.md)
executor: slurm
jobs: 100
cores: 4 # per cluster job: a group runs this many simulations at a time
local-cores: 2
group-components:
  short: 40
retries: 2 # each retry doubles the memory and the time
latency-wait: 60
max-jobs-per-timespan: 100/3s

# Yours to set:
# default-resources:
#   slurm_account: my-project
#   slurm_partition: short
