# @package _global_
# Finds the shipped rule for one machine with weights.
defaults:
  - _discovered
  - override /problem: full_grid

name: discovered_weighted
problem:
  n: [15, 40, 100, 200]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.6, 1.0]
  times: [uniform, lognormal, bimodal, steps]
  due_dates: [range, weekly, proportional, shared]
  weights: [uniform, by_size]
discover:
  budget: 300
  longer: 2.5
