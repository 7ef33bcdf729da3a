"""The compiled engines. Importing any of them imports Numba."""
