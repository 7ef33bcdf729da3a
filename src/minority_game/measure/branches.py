"""This module tells the two states below alpha_c apart, for simulations and theory alike.

alpha_c is the information per agent at the game's phase transition. Below it, the volatility is
high if the agents' initial bias is under a critical value q_c, and low otherwise.
"""

# A state is on the high-volatility branch if d, the strength of the spins' oscillation with period
# two, exceeds this. On that branch the paper has d = 1 - phi0, with phi0 the frozen share, which is
# still 0.32 at the critical start q_c. On the other branch d is of order alpha. This lies midway.
# The volatility sigma would not do, because it is of order 1 past the switch between the branches.
HIGH_BRANCH_D = 0.16
