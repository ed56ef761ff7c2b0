# @package _global_
# `dynamic` with the settings that tuning found for one machine.
defaults:
  - override /method: dynamic
  - override /problem: setvar3

name: tuned_single
gp:
  population_size: 166
  generations: 73
  tournament_size: 20
  crossover_rate: 0.1667
  subtree_mutation_rate: 0.7407
  point_mutation_rate: 0.0926
  insertion_share: 0.475
  initial_max_depth: 2
  mutation_depth: 3
  max_depth: 12
  elitism: 7
  parsimony: 0.0005
