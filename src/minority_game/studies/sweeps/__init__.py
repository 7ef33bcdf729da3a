"""This study plays and draws the sweeps that the user lists under `sweeps` in the config."""
