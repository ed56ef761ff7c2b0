# @package _global_
# Finds the shipped rule for flow time in a flexible job shop.
defaults:
  - _discovered
  - override /problem: flexible_shop

name: discovered_flexible_flowtime
problem:
  objective: flowtime
  weighted: true
  n: [10, 25, 60]
  machines: [5, 10]
  operations: [3, 8]
  flexibility: [0.05, 0.3]
  time_spread: [0.0, 0.8]
  setup_severity: [0.0, 0.5]
  release_spread: [0.0, 0.3]
discover:
  budget: 60
  terms: 28
  fewest_terms: 28
  rounds: 14
