# @package _global_
# Regenerates the rule that `evolved=v2` applies to lists without weights.
defaults:
  - override /method: dynamic
  - override /problem: full_grid

name: evolved
seed: 1998
runs: 1
optimum:
  time_limit: 0  # training needs no optima
problem:
  n: [50, 100]
  times: [uniform, lognormal, bimodal, batches]
  due_dates: [range, weekly, proportional]
  held_out: batches
  replications: 4
  validation_replications: 4
  test_replications: 1
gp:
  population_size: 60
  generations: 12
  batch_size: 360
  max_size: 35
  relative_floor: 40.0
  parsimony: 0.00001
  terminals: [p, due, slack, mod_due, n_left, p_left, mean_p, mean_due, max_due, min_due, p_late,
    n_shorter, p_shorter, excess, p_earlier, wait, wait, sure_wait, sure_wait, const, const]
  # The core of evolved_v1 with the waits, as fitted on generated instances of other seeds.
  initial_programs:
    - >-
      (mod_due + sure_wait + wait * p_late) * 6
      + max(max(excess / (max_due / min(p, 2.1) + 0.68), 0) + p_shorter, max_due)
    - >-
      (mod_due + sure_wait + wait * p_late) * 6
      + max(excess / max(max_due / min(p, 2), p) + p_shorter, max_due)
