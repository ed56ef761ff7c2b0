# @package _global_
# A first run: the 1998 paper's formula, a rule that sees the clock, and MDD, on the same instances.
defaults:
  - override /problem: full_grid

name: intro
problem:
  n: 50
  replications: 5
  validation_replications: 3
  test_replications: 5
runs: 2
gp:
  generations: 25
  batch_size: 20
axes:
  method: [formula, dynamic, mdd]
