# @package _global_
# Finds the shipped rule for the flow time on identical machines.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_flowtime
problem:
  objective: flowtime
  n: [20, 60, 200]
  T: 0.5
  R: 0.5
  machines: [1, 2, 4, 10]
  release_spread: [0.0, 0.4, 0.9]
  setup_severity: [0.0, 0.3, 1.0]
  families: [0, 5]
  weighted: [true, false]
discover:
  budget: 150
  terms: 20
  fewest_terms: 20
  gradient: noisy
  bounded: true
  longer: 4
  terminals: [p, w, setup, wait, busy, setup_next, setup_later, setup_elsewhere, mean_setup,
    p_better, p_family, w_family, n_machines, next_free, mean_free, n_left]
