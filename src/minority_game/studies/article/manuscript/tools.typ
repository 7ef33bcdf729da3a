// The only way from the tables into the text. A sentence that rests on a verdict goes in `given`.

#let facts = json("facts.json")
#let phi = sym.phi.alt
#let sgn = math.op("sgn")
#let erf = math.op("erf")

#let typeset(parts) = for (k, part) in parts.enumerate() {
  if calc.even(k) { part } else { eval(part, mode: "math") }
}

// A name also stands for its rows at each q0.
#let rows(..names) = facts.claims.filter(row => names
  .pos()
  .any(name => row.name == name or row.name.starts-with(name + "_q0=")))

#let field(name, key) = rows(name).map(row => row.at(key)).at(0, default: "none")
// These are rounded for a sentence. For the worst point of a claim that holds, a size is a bound.
#let value(name) = field(name, "value")
#let size(name) = field(name, "size")
#let at(name) = { let words = field(name, "at"); if type(words) == array { typeset(words) } }
#let percent(name) = [#field(name, "percent")~%]

#let all-are(verdicts, ..names) = names.pos().all(name => {
  rows(name).len() > 0 and rows(name).all(row => row.verdict in verdicts.split(" "))
})

#let in-words = (
  holds: "holds",
  approximate: "holds approximately",
  fails: "fails",
  misprint: "is a misprint",
  undecided: "is undecided",
)

// The body if all these claims have one of these verdicts, and otherwise the bare verdicts.
#let given(verdicts, ..names, body) = if all-are(verdicts, ..names) { body } else {
  let wanted = rows(..names).map(row => row.finding)
  facts
    .findings
    .filter(row => row.finding in wanted)
    .map(row => [The claim “#typeset(row.finding)” #in-words.at(row.verdict).])
    .join(" ")
}

#let gap(name, sentence) = {
  let found = facts.gaps.at(name, default: none)
  if found != none and facts.scale.is_large { sentence(found) }
}

#let ruled(columns, header, cells, align: left) = {
  set text(size: 8.5pt)
  set par(justify: false, leading: 0.45em)
  table(
    columns: columns,
    align: align,
    inset: (x: 4pt, y: 3.2pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.25pt + luma(190) }),
    table.header(..header.map(strong)),
    ..cells.flatten().map(cell => table.cell(breakable: false, cell)),
  )
}

#let side-by-side(left, right) = place(auto, float: true, grid(
  columns: (1fr, 1fr), column-gutter: 1.5em, left, right,
))

#let marked(verdict) = if verdict == "holds" { verdict } else { strong(verdict) }

// Table cells: one line for each q0 at which these claims were tested.
#let by-start(label, ..names) = rows(..names).enumerate().map(((k, row)) => (
  if k == 0 { label } else { [] },
  if k == 0 { row.predicted } else { [] },
  row.q0,
  row.stated,
  marked(row.verdict),
))
