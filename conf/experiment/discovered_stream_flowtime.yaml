# @package _global_
# Finds the shipped rule for the flow time in a stream of jobs.
defaults:
  - _discovered
  - override /problem: dynamic_shop

name: discovered_stream_flowtime
problem:
  objective: weighted_flowtime
  utilisation: [0.85, 0.95]
  validation_replications: 1
discover:
  budget: 150
