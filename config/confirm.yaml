# The seeds of the target `confirmation`. No rule or sample size was chosen on their markets.
seeds: [424001, 424002, 424003]
switch: {seeds: [424001, 424002, 424003, 424004]}
limit: {seeds: [424001, 424002, 424003, 424004]}
