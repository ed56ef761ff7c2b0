# @package _global_
# Regenerates the rule that `evolved=v1` applies to lists with weights.
defaults:
  - override /method: dynamic
  - override /problem: full_grid

name: evolved_weighted_v1
seed: 1998
runs: 4
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: [25, 50, 100]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  weighted: true
  replications: 25
  validation_replications: 25
  test_replications: 1
gp:
  generations: 80
  batch_size: 200
  max_size: 55
  max_depth: 12
  relative_floor: 200.0
  parsimony: 0.00001
  # The best rules of earlier runs, on generated instances of another seed.
  initial_programs:
    - >-
      max(p_better / mean_p, max_due) + mean_due + (max(max(0.32, max_due), p_better) + (mod_due +
      (max(max(mean_due, max_due), p_better) + (max(max(slack, max_due / mean_p), p_better) +
      (mod_due / w * p_late + (max(slack, max_due / mean_p) + (mod_due - w)))))))
    - >-
      p + (max(p_better, max(max_due, p_better)) * (max(mean_p + p_better, max_due + mod_due - mean_p)
      * (max(9.4 + mod_due, max(max_due, p_better)) * (mean_w * min(9.4, mod_due / (mean_p * w)))))
      + min(p_late, max_due))
