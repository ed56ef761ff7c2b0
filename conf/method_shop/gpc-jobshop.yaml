# @package _global_
# A small population that keeps its best: most changes to a policy alter no decision.
gp:
  population_size: 50
  generations: 200
  subtree_mutation_rate: 0.5
  point_mutation_rate: 0.5
  elitism: 1
  drop_duplicates: true
