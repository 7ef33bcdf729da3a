# Empty on purpose. Jobs use the installation that runs Snakemake, because that is the source
# whose fingerprint decides what to rerun. Its pins are in requirements.lock.
channels: [nodefaults]
dependencies: []
