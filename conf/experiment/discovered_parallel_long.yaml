# @package _global_
# Finds the shipped rule for long lists on identical machines without release dates or set-ups.
defaults:
  - _discovered
  - override /problem: parallel

name: discovered_parallel_long
problem:
  n: [60, 150, 400]
  T: [0.2, 0.4, 0.6, 0.8, 1.0]
  R: [0.2, 0.6, 1.0]
  machines: [2, 5, 10]
  release_spread: 0.0
  setup_severity: 0.0
  weighted: [true, false]
discover:
  budget: 300
  terms: 10
  fewest_terms: 10
  gradient: noisy
  longer: 6
  terminals: [p, w, slack, mod_due, wmdd, busy_per_w, overrun_share, p_better, w_better, p_earlier]
  rounds: 12
