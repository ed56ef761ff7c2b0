# @package _global_
# Finds the shipped rule for long lists on machines, for tardiness.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_mixed_long
problem:
  n: [60, 150, 400]
  T: [0.3, 0.6, 0.9]
  R: [0.3, 0.8]
  machines: [1, 2, 5]
  release_spread: [0.0, 0.7]
  setup_severity: [0.0, 0.3, 1.0]
  families: [5, 30]
  recipe: [potts, lee]
discover:
  budget: 400
  terms: 20
  fewest_terms: 20
  gradient: noisy
  bounded: true
  longer: 4
  terminals: [p, w, setup, wait, busy, slack, mod_due, setup_next, setup_later, setup_elsewhere,
    mean_setup, p_better, p_earlier, w_family]
