# @package _global_
# Regenerates the rule that `evolved=v2` applies to other lists with release dates or set-ups.
defaults:
  - override /method: dynamic
  - override /problem: parallel

name: evolved_mixed
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: 50
  T: [0.4, 0.6, 0.8]
  R: [0.3, 0.8]
  machines: [1, 2, 4, 10]
  release_spread: [0.0, 0.4, 0.9]
  setup_severity: [0.0, 0.3, 1.0]
  families: [0, 5]
  weighted: [true, false]
  replications: 2
  validation_replications: 1
  test_replications: 1
gp:
  population_size: 120
  generations: 36
  batch_size: 120
  relative_floor: 40.0
  rotate: true
  max_size: 70
  max_depth: 14
  parsimony: 0.000005
  # Written by hand, with constants fitted to generated instances of another seed.
  initial_programs:
    - >-
      parallel: setup + 1.7 * wait + 0.31 * setup_next - 0.15 * setup_later - 0.11 *
      setup_elsewhere + (0.61 + mean_setup) * (1.1 * p / (p + 5.7 * w) + 0.048 * max(slack, 0) +
      0.0066 * mod_due / (w + 0.01))
    - >-
      parallel: (setup + 0.31 * (setup_next - setup_later) - 0.23 * setup_elsewhere) / (1 + 0.04 *
      w_family) + 2 * wait + (0.92 + mean_setup) * (0.98 * mod_due / (mod_due + 3.3 * w) + 0.0045
      * max(slack, 0)) + 0.25 * max(0, p_better - max_due) / n_left
