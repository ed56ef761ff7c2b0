# @package _global_
# Regenerates the rule that `method=evolved` applies to lists with weights.
defaults:
  - override /method: dynamic
  - override /problem: full_grid

name: evolved_weighted
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: [50, 100]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  times: [uniform, lognormal, bimodal, batches]
  due_dates: [range, weekly, proportional]
  weights: [uniform, classes, by_size]
  held_out: batches
  replications: 2
  validation_replications: 1
  test_replications: 1
gp:
  population_size: 200
  generations: 38
  select_on: train
  batch_size: 400
  max_size: 55
  max_depth: 12
  relative_floor: 200.0
  parsimony: 0.00001
  terminals: [p, w, due, slack, mod_due, n_left, p_left, mean_p, mean_w, mean_due, max_due, min_due,
    max_p, p_late, p_better, w_better, w_excess, wait, wait, sure_wait, const, const, const]
  # Written as formulas, with constants fitted on generated instances of another seed.
  initial_programs:
    - >-
      (p / w + (max(slack, 0) + wait * 11) * (0.89 + 0.3 * (p / w)))
      * (max(max_due, 2.8, p_better + 3.5 * p) + 5)
    - >-
      (p / w + max(slack, 0) * (0.89 + 0.3 * (p / w)) + wait * (2 + 10 * (p / w)))
      * max(max_due * 1.3 + 3.5, p_better + 3.5 * p)
