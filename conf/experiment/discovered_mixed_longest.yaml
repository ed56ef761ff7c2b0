# @package _global_
# Finds the shipped rule for very long lists on machines, for tardiness.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_mixed_longest
problem:
  n: [100, 400, 1500]
  T: [0.3, 0.6, 0.9]
  R: [0.3, 0.8]
  machines: [1, 2, 5]
  release_spread: [0.0, 0.7]
  setup_severity: [0.3, 1.0]
  families: [5, 30]
  recipe: [potts, lee]
discover:
  budget: 350
  terms: 12
  fewest_terms: 12
  gradient: noisy
  bounded: true
  longer: 4
  terminals: [p, w, setup, wait, slack, mod_due, setup_elsewhere, mean_setup, p_better]
  rounds: 12
