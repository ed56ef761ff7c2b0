# @package _global_
# What the experiments behind the shipped rules share. None is given a formula.
defaults:
  - override /method: discover

seed: 1998
optimum:
  time_limit: 0  # training needs no optima
problem:
  replications: 1  # for the tables; the run draws thousands of its own
