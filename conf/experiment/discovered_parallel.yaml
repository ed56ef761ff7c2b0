# @package _global_
# Finds the shipped rule for identical machines without release dates or set-ups.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_parallel
problem:
  n: [20, 50, 100]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.4, 0.6, 0.8, 1.0]
  machines: [2, 4, 8]
  release_spread: 0.0
  setup_severity: 0.0
  weighted: [true, false]
discover:
  budget: 250
