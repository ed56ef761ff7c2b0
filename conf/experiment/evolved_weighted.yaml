# @package _global_
# Regenerates the rule that `evolved=v2` applies to lists with weights.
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
  replications: 4
  validation_replications: 4
  test_replications: 1
gp:
  population_size: 50
  generations: 8
  batch_size: 2400
  max_size: 57
  max_depth: 12
  relative_floor: 40.0
  parsimony: 0.0
  terminals: [p, w, due, slack, mod_due, n_left, p_left, mean_p, mean_w, mean_due, max_due, min_due,
    max_p, p_late, p_better, w_better, w_excess, wait, wait, sure_wait, const, const, const]
  # Found by hill climbing on generated instances of other seeds.
  initial_programs:
    - >-
      (p * mean_w / (w + 0.53 / p_late * mean_p) + min(wait * p_left, 0.11 * p_better) + 0.32
      + (max(slack, sure_wait) + 0.75) * (0.9 + 0.25 * (p / (w + mod_due / n_left))))
      * max(max_due + max_p, p_better + min(1.8, w_excess) * p) + 0.24 * (w_excess + p_better)
