# @package _global_
# The usual study of rules evolved for the dynamic shop: 30 runs in each of six scenarios. The
# report sets them against the hand-made rules. `runs=2` gives a first look.
defaults:
  - override /method: dynamic
  - override /problem: dynamic_shop

name: dynamic_shop
runs: 30
axes:
  problem.objective: [weighted_tardiness, tardiness, flowtime]
  problem.utilisation: [0.85, 0.95]
