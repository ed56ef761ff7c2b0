# @package _global_
# Finds the shipped rule for tardiness in a flexible job shop with many jobs, or with few at a time.
defaults:
  - _discovered
  - override /problem: flexible_shop

name: discovered_flexible_tardiness_long
problem:
  objective: tardiness
  weighted: true
  n: [60, 250]
  machines: [5, 10]
  operations: [3, 8]
  flexibility: [0.05, 0.3]
  time_spread: [0.0, 0.8]
  setup_severity: [0.0, 0.4]
  due_factor: [1.5, 4.0]
  release_spread: [0.0, 1.2]
discover:
  budget: 60
  terms: 14
  fewest_terms: 14
  rounds: 10
  gradient: noisy
  bounded: true
  longer: 4
  # None reads a queue's length, or takes a loop over it.
  terminals: [PT, NPT, WKR, NOR, DELAY, IDLE, LATER, REGRET, EXTRA, SETUP, SHARE, STALL,
    W, PTW, SPARE, EASE]
