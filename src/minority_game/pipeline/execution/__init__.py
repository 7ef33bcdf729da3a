"""This package connects to Snakemake, decides which jobs must run, and runs them in workers."""
