#import "tools.typ": *

= The calm state

== A linear program

Let $m_i$ be the time mean of $s_i$. Below $alpha_c$ the market is unpredictable, so the mean bid
vanishes for each $mu$. These $p$ conditions leave many solutions for the $N$ means, and the start
picks one. Since $q_i = q_0 + bold(xi)_i dot bold(v)$, the update of $bold(v)$ is a step down the
gradient of the convex function $sum_i |q_0 + bold(xi)_i dot bold(v)| + bold(v) dot sum_i bold(omega)_i$.
Its minimum scales with $q_0$ and the step does not, so for $q_0 -> oo$ the game finds the minimum.
That function is the dual of a linear program:
$
  "maximise" sum_i m_i quad "subject to" quad sum_i (bold(omega)_i + m_i bold(xi)_i) = 0
  quad "and" quad |m_i| <= 1.
$
At its optimum, a vertex, exactly $p$ agents have $|m_i| < 1$. So $phi = 1 - alpha$, and the paper's
open constant is $kappa = 1$. For $N -> oo$ we take the time mean of @process, in which a bias that
grows with the response survives as a shift $h$. With $z$ a standard normal variable,
$
  m = "clip"(h + z sqrt((1+c) \/ alpha), -1, 1), quad quad
  "Prob"(|m| < 1) = alpha, quad quad c = chevron.l m^2 chevron.r,
$ <calm>
where clip cuts a number to the range given. At $alpha_c$ the shift is zero, and this joins @stationary.
The solution is the dashed curve in @correlation, @frozen and @fickle. The starts in those figures are too weak
to reach it, so @calm-figure follows the approach.
#given("holds", "calm_c", "calm_kappa")[
  At its strongest bias, the game has this $c$ to within #size("calm_c"), and $kappa = 1$ to within
  #size("calm_kappa").
]

#figure(image("fig13_calm.pdf", width: 92%), placement: auto, caption: [
  The calm state, as means over markets. (a, b) The game approaches @calm (dashed) as the bias grows.
  (c) Its volatility, from the full game and from that of the fickle agents alone, beside @logarithm and
  the paper's $sigma_"low"$ with $kappa = 1$. (d) The small game at other $p$.
]) <calm-figure>

== Its volatility <small>

Only the $p$ fickle agents move, so we can play them alone, at a cost that does not depend on $alpha$.
Their means follow @calm, cut to $|m| < 1$. To sit at $q_i = 0$, each must have the same component
of $bold(xi)_i$ along $bold(v)$, whose square tends to $L\/2$; the other $p - 1$ components are normal
with variance $1\/2$. With $bold(a) = sum_j bold(xi)_j (s_j - m_j)$, a step takes
$bold(xi)_i dot bold(a)$ from $q_i$, and $sigma^2\/alpha$ is the time mean of $|bold(a)|^2\/p^2$.
#given("holds", "calm_small_game", "calm_small_size")[
  Where both can be played, this small game has the $sigma$ of the full one to within
  #percent("calm_small_game"), and its size $p$ hardly matters.
]

Two assumptions give its law. At small $alpha$, the $m_j$ are uniform between $-1$ and $1$. If the
choices are unrelated to the $p - 1$ random components, these add
$chevron.l 1 - m^2 chevron.r \/ 2 = 1\/3$ to $sigma^2\/alpha$. The shared component adds $L\/2$ times
the variance of the mean of $s_j$. If $L$ is large it also dominates each step, so that all agents follow
one signal, each with a threshold of its own. Uniform $m_j$ then make the mean of $s_j$ uniform in
time, with variance $1\/3$. Together,
$ sigma^2 approx alpha (2 + L) \/ 6, quad quad L = ln(1 \/ pi alpha). $ <logarithm>
We found this argument after seeing the data, and it is no proof.
#given("holds", "calm_law")[At small $alpha$ the small game follows it to within #percent("calm_law").]
#given("holds", "calm_grows")[
  Its slope in $L$ is about #value("calm_grows"), a little above $1\/6$, so the two constants are approximate.

  For a very strong bias, then, the paper's law gets worse as $alpha$ falls, because it lacks a
  factor $ln(1\/alpha)$. At a moderate bias such as $q_0 = 1$ our runs do not show that yet: there
  $sigma^2\/alpha$ is flat over the range that we can play.
]
