"""What reading the paper decides, and no run: its misprints, and the equations without a row."""

MISPRINTS = (
    (
        "sec:first",
        "C_10 is said to tend to 0 at large alpha.",
        "Its own formula, -erf(sqrt(alpha) / 2), tends to -1, and so do the runs (`c10_limit`).",
    ),
    (
        "eq:noise_relation",
        "The right-hand side has t and t' exchanged.",
        "At t = 1, t' = 0 the left side is 0 by causality, and the right is 2 sqrt(alpha) G_10.",
    ),
    (
        "before eq:eqn_for_k",
        "eta is defined as the time average of sgn q.",
        "That is the definition of s. After eq:stationarity, eta is the average of eta(t).",
    ),
    (
        "eq:meaningof_L",
        "Both derivatives are taken at t'.",
        "The left side depends on t, so one of them is at t.",
    ),
    (
        "caption of fig. 1",
        "The sum over t runs over C(tau).",
        "Its terms would not depend on t; after eq:persistent_eta the same sum has C(t).",
    ),
    (
        "before eq:Zbeforeaverage",
        "The Chapman-Kolmogorov equation integrates over q.",
        "Its left side is a function of q, so the integral is over q'.",
    ),
    (
        "appendix B, lemma 1",
        "A bounded sequence is said to have a time average.",
        "Blocks of +1 and -1 that double in length have none. The lemma must assume it.",
    ),
)

WITHOUT_A_ROW = (
    (
        "eq:online, eq:batch, eq:volatility_matrix, eq:meaningof_C, eq:meaningof_K, eq:gamma",
        "Definitions. The tests hold the code to literal versions of them.",
    ),
    (
        "eq:Zbeforeaverage, eq:Zafteraverage, eq:Phi, eq:Omega, eq:meaningof_L, eq:CandG, "
        "eq:Conjugates, eq:singletrader_measure, eq:singleagent_statistics, eq:noise_covariance, "
        "eq:finalCandG, eq:average_expression, eq:volatility_expression",
        "Steps of the derivation of eq:singleagent. The `single_agent` rows test its result.",
    ),
    (
        "eq:causality, eq:joint_dist_t=01",
        "Causality is built into the game. The `first_steps` rows test what follows, also at a "
        "q0 of order sqrt(alpha).",
    ),
    (
        "eq:rescaled_agent, eq:stationarity, eq:persistent_eta, eq:noise_relation, eq:eqn_for_k",
        "They concern the effective agent's noise, which a game does not have. They lead to eq:c "
        "and eq:k, which have rows. c ~ 1/alpha at large alpha follows from eq:c.",
    ),
    (
        "eq:sigma2, eq:sigma3",
        "Rewritings of eq:noise_covariance, which the solver evaluates as it stands.",
    ),
    (
        "eq:largealpha_tool, eq:response_explicit",
        "Steps towards sigma = 1 at large alpha, which is `random_limit`.",
    ),
    (
        "eq:noisecov_smalla, eq:noise_smalla, eq:singleagent_largea, eq:solution_frozen, "
        "eq:condition_frozen, eq:cond_froz_new, eq:cond_osci_new, eq:noisecov_smallanew, "
        "eq:noise_smallanew, eq:gammas, eq:gamma_found",
        "Consequences of eq:ansatz_G, eq:ansatz_C and c + d = 1, which have rows.",
    ),
    (
        "eq:almostfinalsigma, eq:almostfinalphi",
        "They leave P(q) open. With the paper's Gaussian they are eq:transcendental and "
        "eq:ficklephi.",
    ),
)
