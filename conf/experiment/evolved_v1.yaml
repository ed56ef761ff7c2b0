# @package _global_
# Regenerates the rule that `evolved=v1` applies to lists without weights.
defaults:
  - override /method: dynamic
  - override /problem: full_grid

name: evolved_v1
seed: 1998
runs: 4
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: [50, 100, 200]
  replications: 25
  validation_replications: 25
  test_replications: 1
gp:
  generations: 70
  batch_size: 100
  max_size: 35
  relative_floor: 20.0
  parsimony: 0.00001
  # The best rules of earlier runs, on generated instances of another seed.
  initial_programs:
    - mod_due * 5.3 + max(p_shorter, max_due)
    - >-
      mod_due * 4.7 + max(min(max(max(p, max(p, due) / max_due) + p_shorter, max_due + p),
      max(max(mean_due, excess), p_shorter)), max_due)
