#import "tools.typ": *

= Verdicts

@counts counts the verdicts by whose claim they judge. Tests of one finding, at several $q_0$ for
instance, count once and with their worst result. What the paper only cites belongs to the
literature, as do the known results with which we check the family of related games. @findings lists
the paper's own findings, each with its least favourable test. The project's page of verdicts adds
all other tests, the reason for each tolerance, and the equations that no run can test.

#figure(
  ruled-table(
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
  ruled-table(
    (1fr, auto, auto, auto, auto),
    ([Finding, and the quantity tested], [Predicted], [Tolerance], [Measured], [Verdict]),
    facts.findings.filter(row => row.origin == "paper").map(row => (
      [#typeset(row.finding) \ #text(size: 7.5pt, fill: luma(80), typeset(row.quantity))],
      row.predicted,
      row.tolerance,
      row.stated,
      verdict-cell(row.verdict),
    )),
    align: (left, right, right, right, left),
  ),
  caption: [The paper's findings.],
) <findings>

#show figure.where(kind: table): set block(breakable: false)
@misprints lists the slips that we found in the preprint of the paper. None affects a result.

#figure(
  ruled-table(
    (auto, 1fr, 1.3fr),
    ([Place], [As printed], [Why it is wrong]),
    facts.misprints.map(row => row.map(typeset)),
  ),
  caption: [Misprints.],
) <misprints>
