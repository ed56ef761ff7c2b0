# @package _global_
# Finds the shipped rule for tardiness in a stream of jobs.
defaults:
  - _discovered
  - override /problem: dynamic_shop

name: discovered_stream_tardiness
problem:
  utilisation: [0.85, 0.95]
  machines: [8, 10, 12]
  validation_replications: 1
discover:
  budget: 550
  rounds: 28
