"""The paper's own experiment: figures 1 to 6."""
