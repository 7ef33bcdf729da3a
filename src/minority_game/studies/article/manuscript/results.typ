#import "tools.typ": *

= The paper's figures

Our first six figures have the content of the paper's six, in the same order.

#side-by-side(
  [#figure(image("fig1_correlation.pdf"), caption: [
    The persistent correlation. A point is a mean over markets, with its error. The curve is
    @stationary, dotted where it is not claimed to hold. The dashed curve is our solution for an
    infinite $q_0$, and the inset enlarges the transition.
  ]) <correlation>],
  [#figure(image("fig2_frozen.pdf"), caption: [
    The share of agents who never change strategy after the burn-in. Points and curves are as in
    @correlation.
  ]) <frozen>],
)

== Correlation and frozen agents

@correlation and @frozen test the exact stationary solution.
#given("holds", "c", "phi")[
  They agree with it. For $alpha >= 0.5$ the worst point misses the theory by #size("c") in $c$ and
  by #size("phi") in $phi$.
]
#given("holds", "no_memory_above", "memory_below")[
  The change of character at $alpha_c$ is also as described. Well above it, the smallest and the
  largest $q_0$ lead to values of $c$ whose worst difference is #size("no_memory_above"). Well below it
  they differ by at least #size("memory_below").
]
#gap("phi", found => [
  What differs is the neighbourhood of $alpha_c$. At $alpha = #found.alpha$, the measured $phi$ lies
  #found.size #found.side the curve. An agent that is still on its way to freezing counts as fickle,
  and relaxation is slowest there.
])
#given("holds", "fickle_at_alpha_c")[
  Extrapolated from above, the fickle share at $alpha_c$ differs from the predicted $alpha_c$ by
  #size("fickle_at_alpha_c").
]
#given("holds", "k_simulation", "k_solver")[
  The paper does not measure $k$. We apply a small steady field to the game, and find @stationary
  right to #percent("k_simulation").
]

#side-by-side(
  [#figure(image("fig3_volatility.pdf"), caption: [
    The volatility, as means over markets. Above $alpha_c$ the curve is @approximation. Below it are
    the two laws of @laws with $g = 0$; their constants are measured at the smallest $alpha$.
  ]) <volatility>],
  [#figure(image("fig4_oscillation.pdf"), caption: [
    The part of the correlation that has period two, as means over markets.
  ]) <oscillation>],
)

== Volatility

@volatility shows the approximation above $alpha_c$ and the two laws below it.
#given("approximate", "sigma_approx")[
  The approximation has the right shape, but misses by up to #percent("sigma_approx") for
  $alpha >= 0.5$.
]
#gap("sigma", found => [At $alpha = #found.alpha$ it lies (#found.size)~% #found.side the runs.])
#given("holds", "random_limit")[At large $alpha$ the volatility tends to that of coin tossing.]
#gap("high", found => [
  At $alpha = #found.alpha$, the high-volatility law lies (#found.size)~% #found.side the runs from
  $q_0 = #found.q0$.
])
#gap("low", found => [
  The low-volatility law lies (#found.size)~% #found.side those from $q_0 = #found.q0$.
])
The paper expects both laws to be somewhat low. Since they are laws of a limit, the question is
whether such gaps close as $alpha$ falls. @limits has the tests.

*The volatile state.*
#given("holds", "high_exponent", "high_law")[
  Here the gap all but closes. From $q_0 = 0$ the volatility follows the power #value("high_exponent") of
  $alpha$, and the ratio of the law to the measurement tends to #value("high_law").
]
#given("fails", "postulate_q0=0")[
  The postulate behind the law is not true, however. From $q_0 = 0$, the steady and the oscillating
  part of $q_i$ have a correlation of #value("postulate_q0=0") in size.
]
#given("approximate fails", "transcendental_q0=0", "phi0_q0=0")[
  With the paper's own $Lambda$, and #at("transcendental_q0=0"), @transcendental then gives #value("transcendental_q0=0") of the
  volatility, and the formula for $phi_0$ that goes with it misses by #size("phi0_q0=0").
]
A uniform start reaches the oscillation only at small $q_0$, where @transcendental hardly depends on
it. So for the larger $q_0$ we start inside the oscillation, with four times the usual $p$.
#let biased = rows("transcendental").filter(row => row.q0 != "0").map(row => row.name)
#if biased.len() > 0 and all-are("holds", ..biased) [
  The equation holds at every $q_0 > 0$ that we tried, up to #rows("transcendental").last().q0.
  #if facts.prepared != none [
    But these runs last only #facts.prepared.steps steps, and start with no steady spread, so that
    $Lambda$ is near zero (#facts.prepared.width at their smallest $alpha$). They test how the
    amplitude depends on $q_0$, and neither the role of $Lambda$ nor the state's long life.
  ]
]
#given("holds", "transcendental_repaired", "phi0_repaired")[
  For uniform starts there is a simple repair. If $Lambda$ counts only the part of the steady $q_i$
  that is uncorrelated with the oscillation, both formulas hold, and the ratio at $q_0 = 0$ becomes
  #value("transcendental_repaired").
]

*The calm state.*
#let settled = rows("low_exponent").filter(row => row.verdict == "holds")
#if settled.len() > 0 [
  The predicted power $1\/2$ holds within our tolerance at
  $q_0 = #settled.map(row => row.q0).join(" and ")$, which leaves room for a logarithm.
]
#given("fails", "low_law")[
  The prefactor does not hold. From $q_0 = #field("low_law", "q0")$, and #at("low_law"), the law
  gives #value("low_law") of the volatility. It fails from every other start too.
]
#given("approximate fails", "g_vanishes_q0=2")[
  One suspect is the step that sets $g$ to zero, and indeed from $q_0 = 2$ it extrapolates to
  #value("g_vanishes_q0=2").
]
#given("fails", "low_law_with_g")[But keeping $g$ in @laws does not close the gap.]
#given("fails", "fickle_oscillate")[
  The assumption that fickle agents alternate is further from the truth. It requires
  $d\/(1-phi) = 1$, and we find #value("fickle_oscillate"). The paper names this assumption as
  the source of its shortfall; what we add is that the shortfall does not close as $alpha$ falls.
]

#figure(
  ruled(
    5,
    ([Quantity], [Predicted], [$q_0$], [Measured], [Verdict]),
    (
      by-start([Volatile state: power of $alpha$ in $sigma$], "high_exponent"),
      by-start([$sigma$ of @transcendental over the measured $sigma$], "transcendental"),
      by-start([Measured less predicted $phi_0$], "phi0", "phi0_prepared"),
      by-start([Calm state: power of $alpha$ in $sigma$], "low_exponent"),
      by-start([$sigma_"low"$ with $g = 0$ over the measured $sigma$], "low_law"),
      by-start([The response $g$], "g_vanishes"),
    ),
    align: (left, right, right, right, left),
  ),
  placement: auto,
  caption: [
    The two states at small $alpha$. For the two smallest $q_0$, the rows on @transcendental and
    $phi_0$ are values #at("transcendental_q0=0"). For larger $q_0$, and for $g$, they are extrapolated to
    $alpha = 0$. The rows on $sigma_"low"$ are #at("low_law"). The powers are fits.
  ],
) <limits>

== Oscillation

@oscillation shows how much of the correlation alternates in sign.
#given("holds", "d_zero_above")[
  As in the paper, none does well above $alpha_c$, where the largest $d$ is #size("d_zero_above").
]
Below $alpha_c$ the paper reads two simple forms from its simulations, and builds on them.
#given("holds", "response_unbounded", "inverse_response")[
  The first holds: the integrated response grows without bound, while the rows of $(1+G)^(-1)$ sum
  to zero.
]
#given("approximate", "period_two")[
  The form $C(tau) = c + d (-1)^tau$ for the correlation at all lags $tau > 0$ is only approximate. It misses by up to
  #size("period_two").
]

#side-by-side(
  [#figure(image("fig5_initial_valuation.pdf"), caption: [
    The volatility against the initial bias. A point is a single run, and a line joins the runs on
    one market.
  ]) <start>],
  [#figure(image("fig6_fickle.pdf"), caption: [
    The fickle share over $alpha$, for starts above $q_c$, as means over markets. The curves are as
    in @correlation.
  ]) <fickle>],
)

== The initial bias, and the fickle share

@start is the paper's evidence for $q_c$. It finds that its data appear to support $q_c$, and adds
that conclusive experiments, below $alpha = 0.0125$, were out of its reach.
#let meeting = facts.switches.filter(row => row.meets_q_c)
#if meeting.len() > 0 and all-are("holds fails", "q_c_switch") [
  We see the same picture: at $alpha = #meeting.last().alpha$ the volatility jumps at
  $q_0 = #meeting.last().uniform$, in agreement with $q_c$.
]
#given("holds", "q_c_switch")[The jump does not stay at $q_c$ as $alpha$ falls, as @reach shows.]

@fickle asks whether the constant $kappa$ exists.
#given("holds", "kappa_exists")[
  It does. From every $q_0$ that we tried, $(1-phi)\/alpha$ stays bounded down to the smallest
  $alpha$, where the continued stationary theory would diverge.
]

= The single-agent process and the critical point

The paper derives @process, but solves it only for the first steps and in the stationary state.
@solver compares our numerical solution with the game over the same window, the second half of
#facts.solver.steps steps, so neither needs to be stationary.
#given("holds", "single_agent_large_alpha", "single_agent_small_alpha")[
  The two agree on both branches and through the transition. The worst point is off by
  #percent("single_agent_large_alpha") for $alpha >= 0.5$. Below that, single markets scatter
  widely; with more and larger markets than the figure shows, the worst point is off by
  #percent("single_agent_small_alpha"). So where a formula of the paper misses, the cause is a
  later approximation and not @process.
]

#figure(image("fig7_solver.pdf", width: 44%), placement: auto, caption: [
  The volatility at $N = oo$ (lines) and in the game (means over markets), both over the same
  early window. The middle panel shows their difference. The paper's @approximation is for the stationary state,
  so the lower panel sets it against the long runs of @volatility.
]) <solver>

#given("holds", "first_steps_c10", "first_steps_g10", "first_steps_noise10", "first_steps_noise11")[
  The closed forms for the first step hold as well.
]
From these steps the paper expects that, at small $alpha$ and a large bias, half of the agents
start to switch at times of order $alpha^(-1\/2)$.
#given("fails", "unfreeze_share")[
  Far fewer do: #percent("unfreeze_share") at our smallest $alpha$. @map shows why. The first few
  agents who switch already cancel the push on all the others.
]

#figure(image("fig12_predictability.pdf"), placement: auto, caption: [
  The predictability, as means over markets, and the parabola whose zero we take as $alpha_c$.
]) <predictability>

The frozen share is a poor way to locate $alpha_c$, because it relaxes so slowly. We use the
predictability instead (@predictability). Its root leaves zero linearly, so we fit a parabola to
$sqrt(H)$ a little above the transition, on #facts.fit_seeds markets for each $alpha$. The same fit
to the exact curve is off by #facts.fit_bias, which is the bias of the method.
#given("holds", "alpha_c")[
  Without correcting for it, we find $alpha_c = #value("alpha_c")$, in agreement with the predicted
  #facts.alpha_c.
]
