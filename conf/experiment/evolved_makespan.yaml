# @package _global_
# Regenerates the rule that `evolved=v2` applies for makespan in the parallel shop.
defaults:
  - override /method: dynamic
  - override /problem: parallel

name: evolved_makespan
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
  weighted: false
  objective: makespan
  replications: 8
  validation_replications: 4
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
      parallel: setup + 1.7 * wait + 0.43 * (setup_next - setup_later) - 0.25 * setup_elsewhere -
      p * (0.035 + 0.96 / (n_left + p_coming))
