"""From run files and the theory to parquet tables."""
