"""Tells the two states below alpha_c apart, for the simulations and the theory alike."""

# The paper's high-volatility state has d = 1 - phi0, which is still 0.32 at q_c, and the other
# has d of order alpha. This lies midway. sigma would not do: past the switch it is of order 1.
HIGH_BRANCH_D = 0.16
