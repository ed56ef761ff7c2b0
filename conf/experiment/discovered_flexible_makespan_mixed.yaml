# @package _global_
# Finds the shipped rule for the makespan of a flexible job shop whose times depend on the machine.
defaults:
  - _discovered
  - override /problem: flexible_shop

name: discovered_flexible_makespan_mixed
problem:
  n: [10, 20, 30]
  machines: [5, 10, 15]
  operations: [5, 9, 14]
  flexibility: [0.1, 0.25, 0.5]
  time_spread: [0.5, 1.0]
  imbalance: [0.0, 0.6]
discover:
  budget: 170
  terms: 44
  fewest_terms: 44
  rounds: 26
