# @package _global_
# One run with the sizes, operators and terminals that GPJSS has by default, and our savings.
defaults:
  - override /method: dynamic
  - override /problem: dynamic_shop

name: gpjss
runs: 1
problem:
  n: 5000
  replications: 51
gp:
  population_size: 1024
  generations: 50
  tournament_size: 7
  elitism: 10
  crossover_rate: 0.8
  subtree_mutation_rate: 0.15
  point_mutation_rate: 0.0
  reproduction_rate: 0.05
  insertion_share: 0.0
  initial_min_depth: 1
  initial_max_depth: 5
  mutation_depth: 3
  max_depth: 7
  max_size: 255
  cut_off: 0.02
  terminals: [PT, NPT, WKR, NOR, NIQ, WIQ, NINQ, WINQ, OWT, TIS, W, rDD, SL, rFDD, NWT]
