# @package _global_
# Finds the shipped rule for one machine, where the times take only a few values.
defaults:
  - _discovered
  - override /problem: full_grid

name: discovered_single_steps
problem:
  n: [60, 150]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.6, 1.0]
  times: steps
  due_dates: [range, weekly, shared]
discover:
  budget: 300
  longer: 2
