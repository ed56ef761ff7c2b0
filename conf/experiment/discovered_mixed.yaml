# @package _global_
# Finds the shipped rule for machines with release dates or set-ups.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_mixed
problem:
  n: [20, 50, 100]
  T: [0.3, 0.6, 0.9]
  R: [0.3, 0.8]
  machines: [1, 2, 4, 10]
  release_spread: [0.0, 0.4, 0.9]
  setup_severity: [0.0, 0.3, 1.0]
  families: [0, 5]
  recipe: [potts, lee]
  weighted: [true, false]
discover:
  budget: 200
  # With wmdd and the overruns, the rule is worse on lists beyond these lengths.
  terminals: [p, w, setup, wait, busy, due, slack, mod_due, setup_next, setup_later, setup_elsewhere,
    mean_setup, p_family, w_family, n_machines, next_free, mean_free, n_left, p_left, p_coming, mean_p,
    mean_w, mean_due, min_due, max_due, p_late, p_earlier, p_shorter, excess, p_better, w_better]
