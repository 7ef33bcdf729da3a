# Snakemake reads this profile without being asked, also beside a cluster profile.

# After a kill, the same command carries on. The workflow takes a lock that cannot go stale.
rerun-incomplete: true
nolock: true

# A rule's `run:` only waits for a worker process, so it needs no Snakemake of its own.
force-use-threads: true

# The default scheduler solves an integer program each time one of the many short jobs ends.
scheduler: greedy
scheduler-subsample: 32

# Locally the limit means nothing. Each job leaves a timer that wakes the scheduler once a
# timespan, and the last one delays the exit by as much. Three seconds keeps both small.
max-jobs-per-timespan: 1000000/3s
