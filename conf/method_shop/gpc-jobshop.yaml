# @package _global_
# Point mutation alone, since a new subtree would shift all later rules to other steps.
gp:
  population_size: 50
  generations: 100
  subtree_mutation_rate: 0.0
  point_mutation_rate: 1.0
  elitism: 1
  drop_duplicates: true
