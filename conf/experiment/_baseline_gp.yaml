# @package _global_
# The tree GP that papers on the dynamic job shop compare with, without any of our savings.
defaults:
  - override /method: dynamic

runs: 1
problem:
  n: 5000
  replications: 51  # a fresh stream for each generation
  validation_replications: 1  # it plays no part in the run
  test_replications: 50
gp:
  population_size: 1024
  generations: 50
  tournament_size: 7
  elitism: 10
  variation: {_target_: koza}
  crossover_rate: 0.8
  subtree_mutation_rate: 0.15
  point_mutation_rate: 0.0
  reproduction_rate: 0.05
  insertion_share: 0.0
  initial_min_depth: 1  # their depths count a leaf as 1, and ours as 0
  initial_max_depth: 5
  mutation_depth: 3
  max_depth: 7
  max_size: 510  # which two trees of that depth cannot exceed
  parsimony: 0.0
  drop_duplicates: false
  cut_off: null
  merge_twins: false
  select_on: last
