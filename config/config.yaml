# The paper's sweeps at its scale, and your own. README.md in this folder explains each key.
# The other studies are in studies.yaml.
format_version: 1

agents: 4000
steps: 2000
burn_in: 1000
seeds: [1, 2, 3]

game: batch
strategies: 2
information: random
temperature: 0
payoff: linear
# Every other variant of the game, such as impact or noise, may be set here too.

# Figures 1 to 4 and 6
alpha_sweep:
  alpha: [0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.325, 0.35, 0.375, 0.4,
          0.5, 0.7, 1, 1.5, 2, 4, 8, 16]
  q0: [0, 0.1, 0.5, 1, 2]

# Figure 5
q0_sweep:
  alpha: [0.0125, 0.025, 0.05, 0.1]
  q0: [0, 0.1, 0.15, 0.2, 0.225, 0.25, 0.275, 0.3, 0.35, 0.4, 0.5, 0.7, 1]

# Your own sweeps. Take away the "# " before an example, and run the target `sweeps`.
sweeps:
  # sizes: {agents: [100, 200], alpha: [0.5, 1], steps: 40, seed: {from: 1, to: 8}}
  # market:
  #   experiment: experiments/market.py:market
  #   plot: {x: producers, y: [gain, sigma]}
  #   producers: {from: 25, to: 200, step: 25}
  #   seed: {from: 1, to: 16}
