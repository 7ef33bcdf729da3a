"""This module evaluates the theory's curves on fixed grids.

alpha is p / N, for N agents and p values of the information, and q0 is the agents' initial
valuation, or bias towards one strategy. alpha_c is the critical alpha. Below it, the volatile state
(many agents switch strategy in every step) exists for q0 up to q_c, and a very large q0 leads to
the calm state (few agents ever switch).
"""

import numpy as np
import pandas as pd

from minority_game import theory


def curves() -> pd.DataFrame:
    """Returns the stationary theory and the calm state against alpha, with alpha_c and q_c.

    The columns are the fields of `theory.stationary`, such as the persistent correlation c and the
    share phi of frozen agents. `calm_c` and `calm_phi` are the calm state's, and NaN above alpha_c.

    The grid has 40 points a decade from 1e-6 to 1e3. It adds alpha_c, more points just above it,
    and a few round values.
    """
    log_grid = np.geomspace(1e-6, 1e3, 361)
    just_above_alpha_c = theory.alpha_c() * (1 + np.geomspace(1e-6, 0.1, 16))
    alphas = np.unique([*log_grid, theory.alpha_c(), *just_above_alpha_c, 0.35, 0.5, 2, 4])
    table = pd.DataFrame(theory.stationary(alphas).as_dict())
    calm_state = theory.calm(alphas)
    table = table.assign(calm_c=calm_state.c, calm_phi=calm_state.phi)
    return table.assign(alpha_c=theory.alpha_c(), q_c=theory.q_c())


def roots() -> pd.DataFrame:
    """Returns both roots y of 2 q0^2 = y exp(-y) / pi, for q0 up to q_c.

    This is Heimel and Coolen's equation 59 (eq:transcendental). The smaller root gives the
    amplitude of the volatile state's oscillation at small alpha.
    """
    q0 = np.linspace(0, theory.q_c(), 101)
    smaller_root, larger_root = theory.transcendental_roots(q0)
    return pd.DataFrame({"y_small": smaller_root, "y_large": larger_root, "q0": q0})
