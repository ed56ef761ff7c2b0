# @package _global_
# Finds the shipped rule for the makespan of a flexible job shop with set-ups.
defaults:
  - _discovered
  - override /problem: flexible_shop

name: discovered_flexible_makespan_setups
problem:
  n: [10, 25, 50]
  machines: [5, 10]
  operations: [3, 8]
  flexibility: [0.05, 0.3]
  time_spread: [0.0, 0.6]
  setup_severity: [0.2, 0.8]
discover:
  budget: 50
  terms: 24
  fewest_terms: 24
  rounds: 12
