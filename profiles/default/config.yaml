# Snakemake reads this profile without being asked. It also overrides a cluster profile, so it
# must hold nothing that a site would set.

# After a kill, the same command carries on. The workflow takes a lock that cannot go stale.
rerun-incomplete: true
nolock: true

# A rule's `run:` only waits for a worker process, so it needs no Snakemake of its own.
force-use-threads: true

# Progress in place of the full log, which --logger-minority-game-full brings back.
logger: minority-game

# The usual scheduler solves an integer program each time one of the many short jobs ends.
scheduler: minority-game
