#import "tools.typ": *

= The switch between the two states <reach>

== Existence against reach

The paper derives that the volatile state can exist _only if_ $q_0 < q_c$. Its fifth figure invites
the converse, that every start below $q_c$ leads there. These are two claims, and we test each by a
bisection in $q_0$ on single markets with $p = #facts.switch.p$. A run counts as volatile if its $d$
exceeds half of the least value that the paper's state can have. To ask whether the state _exists_,
we add an oscillation to the start. To ask whether it is _reached_, we start all agents at $q_0$.
@switch and @switches give both thresholds.

#figure(image("fig9_switch.pdf"), placement: auto, caption: [
  The bias at which the oscillation gives way, as means over markets. The curve is @collective,
  with nothing fitted. The right panel varies $p$ at fixed $alpha$.
]) <switch>

#given("holds", "q_c_exists", "q_c_bounds")[
  What the paper derives is right. At $alpha = #facts.switch.alpha$ the state exists up to
  #value("q_c_exists"), against $q_c = #facts.q_c$, and no uniform start above $q_c$ reaches it.
]
#given("fails", "q_c_switch")[
  The converse is wrong. At the same $alpha$, a uniform start reaches the state only below
  #value("q_c_switch"). Between the two thresholds both states are stable, and the start decides.
]
#given("holds", "switch_falls")[
  The lower threshold keeps falling, roughly as $alpha$ to the power #value("switch_falls"), so it
  can meet $q_c$ only in passing.
]
#given("holds", "switch_steps", "switch_size", "switch_solver")[
  This is no effect of finite size or time. At the worst point, longer runs move the threshold by
  #size("switch_steps"), other values of $p$ by #size("switch_size"), and the solution at
  $N = oo$ by #size("switch_solver").
]

#figure(
  ruled(
    5,
    ([$alpha$], [$N$], [Exists up to], [Reached below], [The map]),
    facts.switches.map(row => (row.alpha, row.agents, row.prepared, row.uniform, row.map)),
    align: (left, right, right, right, right),
  ),
  caption: [The two thresholds in $q_0$. The last row has half the usual $p$, and short runs.],
) <switches>

== A map of one variable <map>

By @game, every valuation moves along the agent's own $bold(xi)_i$. So
$q_i (t) = q_0 + bold(xi)_i dot bold(v)(t)$ for one vector $bold(v)$ that all agents share, with
$bold(v)(0) = 0$. Split the bids into those of the first step, $bold(A)_0$, and the changes since:
$
  bold(v)(t+1) = bold(v)(t) - 2/sqrt(N) bold(A)_0 - 2/N sum_j [s_j (t) - 1] bold(xi)_j.
$
The vector $bold(A)_0$ is a sum of independent bids, so its length is $sqrt(p)$. For $N >> p$ we may
replace the last sum by its mean over the strategies. If $p$ is also large,
$bold(xi)_j dot bold(v)$ is Gaussian with variance $u^2 = |bold(v)|^2 \/ 2$, and an integration by
parts gives
$
  chevron.l bold(xi) sgn(q_0 + bold(xi) dot bold(v)) chevron.r
  = bold(v)/(sqrt(2 pi) |u|) e^(-q_0^2 \/ 2u^2).
$
This is parallel to $bold(v)$, which therefore never leaves the line of $bold(A)_0$. Counting $u$
as positive against that direction, we are left with
$
  u(t+1) = u(t) + sqrt(2 alpha) - sgn u(t) sqrt(2/pi) e^(-q_0^2 \/ 2u(t)^2), quad quad u(0) = 0.
$ <collective>
The second term is the steady push of the initial imbalance. The third is the reaction of the agents
who have changed sides.

The map contains both states. Without the small push, a cycle $u = plus.minus a$ needs
$2 a^2 = e^(-q_0^2 \/ a^2) \/ pi$. This is @transcendental with $Lambda = 0$, so the large cycle
exists up to $q_c$ exactly. The calm state is the fixed point where push and reaction balance, at
$u = q_0 \/ sqrt(L)$ with $L = ln(1 \/ pi alpha)$. The slope of the map there is
$1 - sqrt(2 alpha) L^(3\/2) \/ q_0$. For any fixed $q_0$ it tends to $1$ as $alpha -> 0$: the market
creeps up to the fixed point and stays. Only a $q_0$ of order $sqrt(alpha) L^(3\/2)$ lets the
reaction overshoot far enough to throw $u$ into the large cycle. We find that threshold by iterating
the map.

The derivation neglects three things. The sum over the agents who have switched fluctuates about its
mean, which turns $bold(v)$ slowly. Each agent also reacts to its own bid, an effect of order
$alpha$. And at finite $p$, $bold(xi)_j dot bold(v)$ is not quite Gaussian.
#given("holds", "switch_map")[
  Even so, it works. For $alpha <= 0.001$, in short runs on more markets than @switches uses, the
  worst point is off by #percent("switch_map").
]
#given("holds", "switch_map_deeper")[
  As a test on new ground we ran markets of #facts.switches.last().agents agents at
  $alpha = #facts.switches.last().alpha$. The map predicts #facts.switches.last().map, and we measure
  #facts.switches.last().uniform.
]
