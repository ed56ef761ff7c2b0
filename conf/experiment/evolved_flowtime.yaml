# @package _global_
# Regenerates the rule that `evolved=v2` applies for flowtime in the parallel shop.
defaults:
  - override /method: dynamic
  - override /problem: parallel

name: evolved_flowtime
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: 50
  T: 0.5
  R: 0.5
  machines: [1, 2, 4, 10]
  release_spread: [0.0, 0.4, 0.9]
  setup_severity: [0.0, 0.3, 1.0]
  families: [0, 5]
  weighted: [true, false]
  objective: flowtime
  replications: 4
  validation_replications: 2
  test_replications: 1
gp:
  population_size: 40
  generations: 10
  batch_size: 80
  relative_floor: 1.0
  rotate: true
  max_size: 70
  max_depth: 14
  parsimony: 0.000005
  # Written by hand, with constants fitted to generated instances of another seed.
  initial_programs:
    - >-
      parallel: setup + 1.3 * wait + 0.44 * (setup_next - setup_later) - 0.24 * setup_elsewhere +
      (1 + mean_setup) * (1.1 * p / (p + 4.6 * w) + 0.032 * p / (w + 0.01))
