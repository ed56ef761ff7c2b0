# @package _global_
# Finds the shipped rule for the makespan of a flexible job shop whose machines are equally quick.
defaults:
  - _discovered
  - override /problem: flexible_shop

name: discovered_flexible_makespan
problem:
  n: [10, 15, 20, 30]
  machines: [5, 10, 15]
  flexibility: [0.02, 0.15, 0.45]
discover:
  budget: 260
  terms: 50
  fewest_terms: 50
  rounds: 28
