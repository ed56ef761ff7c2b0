# @package _global_
# Regenerates the rule that `evolved=v2` applies to one machine with set-ups by job.
defaults:
  - override /method: dynamic
  - override /problem: setups

name: evolved_setups
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  replications: 100
  validation_replications: 30
  test_replications: 1
gp:
  population_size: 120
  generations: 30
  batch_size: 120
  relative_floor: 1000.0
  terminals: [p, w, setup, busy, due, slack, mod_due, setup_next, setup_later, mean_setup, n_left,
    p_left, mean_p, mean_w, mean_due, min_due, max_due, p_late, p_earlier, p_better, w_better, const]
  rotate: true
  max_size: 70
  max_depth: 14
  parsimony: 0.000005
  # Written by hand, with constants fitted to generated instances of another seed.
  initial_programs:
    - >-
      parallel: setup + 0.37 * setup_next - 0.37 * setup_later + (0.63 + mean_setup) * (1.2 * p /
      (p + 2.8 * w) + 0.034 * max(slack, 0) + 0.0052 * mod_due / (w + 0.011))
    - >-
      parallel: setup + 0.41 * setup_next - 0.33 * setup_later + (0.52 + mean_setup) * ((1.3 * p /
      (p + 2.5 * w) + 0.021 * p / w) * (1 + 0.0052 * max(mean_due, 0)) + 3 * mod_due / (mod_due +
      9.1 + 1.1 * p_left))
