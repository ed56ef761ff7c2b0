# @package _global_
# `dynamic` with the settings that tuning found for identical machines.
defaults:
  - override /method: dynamic
  - override /problem: parallel

name: tuned_parallel
gp:
  population_size: 55
  generations: 53
  tournament_size: 20
  crossover_rate: 0.4123
  subtree_mutation_rate: 0.4124
  point_mutation_rate: 0.1753
  insertion_share: 0.3
  initial_max_depth: 2
  mutation_depth: 1
  elitism: 6
  parsimony: 0.0
  drop_duplicates: false
  cut_off: 0.1
