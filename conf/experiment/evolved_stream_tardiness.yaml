# @package _global_
# Regenerates the rule that `evolved=v2` applies for tardiness when jobs arrive one by one.
defaults:
  - override /method: dynamic
  - override /problem: dynamic_shop

name: evolved_stream_tardiness
seed: 1998
runs: 1
problem:
  utilisation: [0.85, 0.95]
  warm_up: 700
  n: 2300
  replications: 31
  validation_replications: 12
  test_replications: 1
gp:
  population_size: 130
  generations: 30
  batch_size: 2
  max_size: 90
  max_depth: 14
  mutation_depth: 1
  # From generated streams of other seeds: a formula with fitted constants, and an earlier winner.
  initial_programs:
    - >-
      jobshop: (PT + (AHEAD + 0.64 * min(WAIT2, 9) + 0.032 * LWKR + 0.035 * PT * WAIT)
      / (NIQ * 0.27 + LOAD * 0.71 + 3.2)) / (W + 1.2 * NLOAD * (NPT + 3) / (8.8 + WAIT * WAIT))
      + EASE * (PT * (0.77 + 0.062 * min(WAIT, 3) + 0.044 / W) + 0.073 + 0.076 * AHEAD)
      - 0.063 * SPARE / W
    - >-
      jobshop: ((PT * (W + NIQ * 0.084) + 0.3 * W + PT * (LOAD + 0.2 * min(WAIT, 3.3)
      * (W + QWKR * 0.1)) + 0.03 * QWKR) * 3.5 + 0.2 * NIQ) * (1 + EASE) / W
      + (min(WAIT, min(3, (W - (SL + NLOAD)) / W)) - NLOAD)
