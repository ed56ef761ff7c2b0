# @package _global_
# Evolve a rule that sees the clock and scores the jobs left again at every step.
defaults:
  - /gp/common
  - _self_

method: dynamic
runs: 4
gp:
  population_size: 300
  generations: 40
  tournament_size: 5
  crossover_rate: 0.5
  subtree_mutation_rate: 0.3
  point_mutation_rate: 0.2
  insertion_share: 0.5
  initial_min_depth: 1
  initial_max_depth: 4
  mutation_depth: 2
  max_depth: 10
  max_size: 45
  elitism: 5
  parsimony: 0.00002
  drop_duplicates: true
  fitness: relative
  select_on: validation
  functions: ["+", "-", "*", "/", min, max]
