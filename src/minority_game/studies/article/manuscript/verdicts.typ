#import "tools.typ": *

= Verdicts

@counts counts the verdicts by whose claim they judge. Tests of one finding, at several $q_0$ for
instance, count once and with their worst result. What the paper only cites belongs to the
literature, as do the known results with which we check other versions of the game. @findings lists
the paper's own findings, each with its least favourable test. The project's page of verdicts adds
all other tests, the reason for each tolerance, and the equations that no run can test.

#figure(
  ruled(
    6,
    ([Origin], [Holds], [Approximate], [Fails], [Misprint], [Undecided]),
    (paper: "The paper", literature: "The literature", ours: "This work")
      .pairs()
      .map(((origin, name)) => (name, ..facts.counts.at(origin).values().map(str))),
    align: (left, ..(right,) * 5),
  ),
  caption: [The findings, by origin and verdict.],
) <counts>

#show figure.where(kind: table): set block(breakable: true)
#figure(
  ruled(
    (1fr, auto, auto, auto, auto),
    ([Finding, and the quantity tested], [Predicted], [Tolerance], [Measured], [Verdict]),
    facts.findings.filter(row => row.origin == "paper").map(row => (
      [#typeset(row.finding) \ #text(size: 7.5pt, fill: luma(80), typeset(row.quantity))],
      row.predicted,
      row.tolerance,
      row.value,
      marked(row.verdict),
    )),
    align: (left, right, right, right, left),
  ),
  caption: [The paper's findings.],
) <findings>

@misprints lists the slips that we found in the preprint of the paper. None affects a result.

#figure(
  ruled(
    (auto, 1fr, 1.3fr),
    ([Place], [As printed], [Why it is wrong]),
    facts.misprints.map(row => row.map(typeset)),
  ),
  caption: [Misprints.],
) <misprints>

= Limits of this work

We worked from the preprint, and compare with its equations and statements, not with its data
points. The paper does not give its exact run lengths or its rule for counting an agent as frozen,
so those are our choices. So are the tolerances: @findings gives the numbers for a reader who would
draw the lines elsewhere. Taking the worst of many points leans against a claim, and errors from a
few markets are themselves uncertain.

The theory takes $N -> oo$ before $alpha -> 0$, while we lower $alpha$ at a fixed $p$. We checked the
switch at other $p$, but not the constants of the two laws. No finite run can prove a limit, and the
derivation of the map is a physicist's argument and no proof. In #facts.scale.unsettled of the
#facts.scale.runs main runs, the two halves of the measured window still differ noticeably. We keep
these runs in the averages, and the tables mark them.

= Running it again

The workflow that made the data also typeset this article, and filled in every measured number and
every verdict from its tables. In the project's folder, with Python 3.11 or later,

#pad(left: 2em)[`./run snakemake --cores 8`]

installs what it needs, plays all games, and writes the tables, the figures and this file. Sizes and
seeds are set in `config/config.yaml`. With other settings, a sentence whose verdict has changed
gives way to the new verdict.

#heading(numbering: none)[References]

#set text(size: 9.5pt)
#set enum(numbering: "[1]")
+ J. A. F. Heimel and A. C. C. Coolen, _Generating functional analysis of the dynamics of the batch
  minority game with random external information_, Phys. Rev. E *63*, 056121 (2001);
  arXiv:cond-mat/0012045.
+ D. Challet and Y.-C. Zhang, Physica A *246*, 407 (1997).
+ R. Savit, R. Manuca and R. Riolo, Phys. Rev. Lett. *82*, 2203 (1999).
+ D. Challet, M. Marsili and R. Zecchina, Phys. Rev. Lett. *84*, 1824 (2000).
+ H. Eissfeller and M. Opper, Phys. Rev. Lett. *68*, 2094 (1992).
