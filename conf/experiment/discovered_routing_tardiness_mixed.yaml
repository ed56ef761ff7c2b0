# @package _global_
# Finds the shipped rules for weighted tardiness in a flexible stream with speeds and transport.
defaults:
  - _discovered
  - override /problem: dynamic_flexible_shop

name: discovered_routing_tardiness_mixed
problem:
  objective: weighted_tardiness
  utilisation: [0.8, 0.9]
  due_factor: [1.5, 2.5]
  speeds: [0.7, 1.3]
  transport: [0, 40]
  breakdowns: 0.02
  validation_replications: 1
discover:
  budget: 50
  rounds: 10
  terms: 24
  fewest_terms: 24
