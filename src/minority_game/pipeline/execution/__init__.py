"""How Snakemake's rules get their work done."""
