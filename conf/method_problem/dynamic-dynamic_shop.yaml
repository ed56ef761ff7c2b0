# @package _global_
# Each generation meets a fresh stream, and the generations' champions meet on validation.
runs: 2
gp:
  population_size: 200
  generations: 30
  batch_size: 1
  rotate: true
