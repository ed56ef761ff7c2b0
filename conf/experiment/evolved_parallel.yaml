# @package _global_
# Regenerates the rule that `evolved=v2` applies without release dates and set-ups.
defaults:
  - override /method: dynamic
  - override /problem: parallel

name: evolved_parallel
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: [40, 100]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.4, 0.6, 0.8, 1.0]
  machines: [2, 3, 5]
  release_spread: 0.0
  setup_severity: 0.0
  replications: 4
  validation_replications: 2
  test_replications: 1
gp:
  population_size: 60
  generations: 15
  batch_size: 150
  relative_floor: 200.0
  terminals: [p, w, due, slack, mod_due, n_machines, next_free, mean_free, n_left, p_left, mean_p,
    mean_w, mean_due, min_due, max_due, p_late, p_earlier, p_better, w_better, const]
  rotate: true
  max_size: 70
  max_depth: 14
  parsimony: 0.000005
  # Written by hand, with constants fitted to generated instances of another seed.
  initial_programs:
    - >-
      parallel: (p + 2.3 * max(slack + 0.059, 0)) / w * max(p_better, max(max_due * 0.7 + 0.2,
      0.19))
    - >-
      parallel: (p + 2.6 * max(slack - 0.33 * next_free, 0)) / (w + 0.071) * (max(p_better - 0.81
      * max_due, 0) + 0.61 * max(max_due, 0.92)) - 0.2 * p
