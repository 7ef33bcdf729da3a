"""Lists the paper's misprints, its equations that no claim tests, and its equation numbers.

The paper is Heimel and Coolen's on the batch minority game. A claim is a statement of it that the
simulations test. Names such as "eq:c" and "sec:first" are labels in its LaTeX source.
"""

import re
from typing import NamedTuple


class Misprint(NamedTuple):
    """Describes a misprint that shows on reading the paper, without any run.

    Attributes:
        latex_location: Its place, by the labels in the paper's LaTeX source.
        pdf_location: Its place, for a reader who has only the PDF.
        printed: What the paper says.
        why_wrong: Why that cannot be right.
    """

    latex_location: str
    pdf_location: str
    printed: str
    why_wrong: str


MISPRINTS = (
    Misprint(
        "sec:first",
        "Section VI",
        "C_10 is said to tend to 0 at large alpha.",
        "Its own formula is minus an error function, whose size tends to 1.",
    ),
    Misprint(
        "eq:noise_relation",
        "Section VII",
        "In the relation between noise and response, the right side has its two times exchanged.",
        "With the times 1 and 0, the left side vanishes by causality and the right side does not.",
    ),
    Misprint(
        "before eq:eqn_for_k",
        "Section VII",
        "eta is once defined as the time average of sgn q.",
        "That is the definition of s. Everywhere else, eta is the average of the noise.",
    ),
    Misprint(
        "eq:meaningof_L",
        "Section IV",
        "Both derivatives in the meaning of L are taken at one time.",
        "The left side depends on two times.",
    ),
    Misprint(
        "caption of fig. 1",
        "Figure 1",
        "The sum over t runs over C(tau).",
        "Its terms would not depend on t. In the text, the same sum has C(t).",
    ),
    Misprint(
        "before eq:Zbeforeaverage",
        "Section III",
        "The Chapman-Kolmogorov equation integrates over the new state.",
        "Its left side is a function of the new state, so the integral is over the old one.",
    ),
    Misprint(
        "appendix B, lemma 1",
        "Appendix B",
        "A bounded sequence is said to have a time average.",
        "Blocks of alternating sign that double in length have none. The lemma must assume it.",
    ),
)

# Each entry names equations that have no row in the table of claims, and gives the reason.
EQUATIONS_WITHOUT_CLAIM = (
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

# These are the LaTeX labels of the preprint's equations 1, 2, 3 and so on. A "-" stands for an
# equation without a label.
_EQUATION_LABELS = """
online batch average volatility volatility_matrix Zbeforeaverage Zafteraverage Phi
meaningof_C meaningof_K meaningof_L Omega CandG Conjugates singletrader_measure
singleagent_statistics singleagent noise_covariance finalCandG results_of_appendix causality
joint_dist_t=01 rescaled_agent stationarity persistent_eta c noise_relation eqn_for_k k k2 - sigma2
asymp_correlations sigma3 sigma4 largealpha_tool response_explicit - ansatz_G ansatz_C
noisecov_smalla gamma noise_smalla singleagent_largea solution_frozen condition_frozen -
condition_oscill cond_froz_new cond_osci_new noisecov_smallanew noise_smallanew gammas gamma_found
- - almostfinalsigma almostfinalphi transcendental ficklephi simplesigma simplesigmafrozen"""
EQUATION_NUMBERS = {
    f"eq:{label}": str(number)
    for number, label in enumerate(_EQUATION_LABELS.split(), start=1)
    if label != "-"
}
EQUATION_NUMBERS |= {"eq:average_expression": "A1", "eq:volatility_expression": "A2"}


def add_equation_numbers(text: str) -> str:
    """Puts the printed number after each LaTeX label in a text, so "eq:c" becomes "eq:c (26)"."""
    text = text.replace("sec:first", "sec:first (section VI)")
    return re.sub(r"eq:\w+(=01)?", lambda match: f"{match[0]} ({EQUATION_NUMBERS[match[0]]})", text)
