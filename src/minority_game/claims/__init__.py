"""The paper's quantitative claims, each with a verdict computed from the tables."""
