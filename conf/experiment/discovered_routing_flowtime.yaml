# @package _global_
# Finds the shipped rules for flow time in a flexible stream with like machines.
defaults:
  - _discovered
  - override /problem: dynamic_flexible_shop

name: discovered_routing_flowtime
problem:
  objective: flowtime
  utilisation: [0.8, 0.95]
  validation_replications: 1
discover:
  budget: 220
  rounds: 24
  fewest_terms: 36
