"""This study tests what the paper says about the first time steps, in its section sec:first."""
