# @package _global_
# Finds the shipped rule for one machine, where times and due dates are spread evenly.
defaults:
  - _discovered
  - override /problem: full_grid

name: discovered_single_even
problem:
  n: [50, 100]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.4, 0.6, 0.8, 1.0]
discover:
  budget: 250
  rounds: 24
  terms: 24
  longer: 3
