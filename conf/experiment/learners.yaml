# @package _global_
# Three learners in six scenarios of the dynamic flexible shop, with every table that a paper needs.
defaults:
  - override /problem: dynamic_flexible_shop

name: learners
runs: 30
baseline: dynamic
problem:
  warm_up: 500
  n: 2000
  replications: 31  # a fresh stream for each generation
  validation_replications: 5
  test_replications: 20
axes:
  problem.objective: [flowtime, weighted_tardiness]
  problem.utilisation: [0.75, 0.85, 0.95]
studies:
  dynamic: [method=dynamic]
  lexicase: [method=dynamic, gp.selection._target_=lexicase]
  discover: [method=discover, discover.budget=25, discover.rounds=8]
