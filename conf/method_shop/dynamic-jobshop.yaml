# @package _global_
# A simulation is dear, so the hopeless are cut off.
defaults: [others-jobshop, _self_]
gp:
  tournament_size: 6
  crossover_rate: 0.35
  subtree_mutation_rate: 0.4
  point_mutation_rate: 0.25
  insertion_share: 0.6
  max_depth: 12
  max_size: 60
  elitism: 8
  parsimony: 0.0001
  cut_off: 0.15
