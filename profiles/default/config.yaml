# Snakemake reads this profile without being asked, also beside a cluster profile.

# After a kill, the same command carries on. The workflow takes a lock that cannot go stale.
rerun-incomplete: true
nolock: true

# The default scheduler solves an integer program each time one of the many short jobs ends.
scheduler: greedy
scheduler-subsample: 32
