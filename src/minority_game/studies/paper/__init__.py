"""This study repeats the paper's own simulations, and draws figures 1 to 6."""
