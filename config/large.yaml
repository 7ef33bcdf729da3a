# The same study at cluster size: snakemake --profile profiles/slurm --configfile config/large.yaml
agents: 16000
steps: 8000
burn_in: 4000
seeds: [1, 2, 3, 4, 5, 6, 7, 8]

dmft: {steps: 300, agents: 16000, samples: 4000000}
switch:
  alpha: [0.05, 0.025, 0.0125, 0.0064, 0.0032, 0.0016, 0.0008, 0.0004, 0.0002, 0.0001, 0.00005]
  p: 400
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  steps: 2048
  resolution: 0.001
  size_check: {alpha: [0.0125, 0.0016, 0.0002], p: [50, 100, 200, 800, 1600]}
  solver: {alpha: [0.05, 0.0125, 0.0032, 0.0008, 0.0002], samples: 8000000}
  more_seeds: 12
  deeper: {factor: 10, seeds: 32}
limit:
  p: 400
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  steps: 4000
  frozen: {halvings: 2, seeds: 12}
games:
  agents: 1600
  steps: 2000
  history: {agents: [1001, 1301, 1601], memory: [6, 7, 8, 9, 10, 11, 12]}
  mixed: {agents: [800, 1600, 2400, 3200], memory: 12}
critical: {agents: 16000, steps: 200000, more_seeds: 21}
calm:
  agents: 8000
  steps: 100000
  small: {p: 1000, other_p: [100, 300, 2000], steps: 10000, ensemble: 24}
  full: {p: 400, steps: 16000}
family: {agents: 4000, steps: 2000, ensemble: 24, samples: 2000000, tails: {ensemble: 40}}
lags: {agents: 16000, steps: 2000}
onset: {p: 32000, thaw: {ensemble: 24}}
