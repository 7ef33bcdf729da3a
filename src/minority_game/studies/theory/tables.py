"""The theory's curves."""

import numpy as np
import pandas as pd

from minority_game import theory


def curves() -> pd.DataFrame:
    """40 points a decade from 1e-6 to 1e3, and more just above alpha_c."""
    near = theory.alpha_c() * (1 + np.geomspace(1e-6, 0.1, 16))
    grid = np.unique([*np.geomspace(1e-6, 1e3, 361), theory.alpha_c(), *near, 0.35, 0.5, 2, 4])
    frame = pd.DataFrame(theory.stationary(grid).as_dict())
    calm = theory.calm(grid)
    frame = frame.assign(calm_c=calm.c, calm_phi=calm.phi)
    return frame.assign(alpha_c=theory.alpha_c(), q_c=theory.q_c())


def roots() -> pd.DataFrame:
    grid = np.linspace(0, theory.q_c(), 101)
    small, large = theory.transcendental_roots(grid)
    return pd.DataFrame({"y_small": small, "y_large": large, "q0": grid})
