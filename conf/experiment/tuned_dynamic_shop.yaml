# @package _global_
# `dynamic` with the settings that tuning found for the dynamic job shop.
defaults:
  - override /method: dynamic
  - override /problem: dynamic_shop

name: tuned_dynamic_shop
gp:
  population_size: 74
  generations: 39
  tournament_size: 15
  crossover_rate: 0.4857
  subtree_mutation_rate: 0.1714
  point_mutation_rate: 0.3429
  insertion_share: 0.75
  initial_max_depth: 2
  mutation_depth: 1
  max_depth: 11
  elitism: 4
  parsimony: 0.0
  cut_off: 0.05
