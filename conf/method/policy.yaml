# @package _global_
# The paper's study 2: evolve one sequence of rules for all instances of a size.
defaults:
  - /gp/common
  - _self_

method: policy
runs: 10
gp:
  crossover_rate: 0.0
  subtree_mutation_rate: 0.8
  point_mutation_rate: 0.2
  initial_min_depth: null
  initial_max_depth: null
  mutation_depth: null
  functions: [PROGN2, PROGN3]
