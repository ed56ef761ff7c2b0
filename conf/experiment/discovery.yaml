# @package _global_
# A first run: a rule from nothing beside the hand-made ones, in job shops too large for a proof.
defaults:
  - override /problem: job_shop

name: discovery
problem:
  n: 20
  machines: 15
  replications: 5
  test_replications: 30
optimum:
  rounds: 30
discover:
  budget: 50  # a quarter of the usual
  terms: 16
  rounds: 10
axes:
  method: [discover, fdd_mwkr, mwkr]
