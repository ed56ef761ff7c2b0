# @package _global_
# Regenerates the rule that `evolved=v2` applies for a batch of jobs' tardiness.
defaults:
  - override /method: dynamic
  - override /problem: job_shop

name: evolved_shop_tardiness
seed: 1998
runs: 1
active: true
problem:
  objective: tardiness
  due_factor: [1.3, 2.0, 3.0]
  n: [10, 30]
  machines: [5, 10]
  release_spread: [0.0, 0.5]
  weighted: true
  replications: 21
  validation_replications: 15
  test_replications: 1
gp:
  population_size: 100
  generations: 20
  batch_size: 24
  max_size: 90
  relative_floor: 50.0
  max_depth: 18
  mutation_depth: 1
  # The constants were fitted on generated shops of other seeds.
  initial_programs:
    - >-
      jobshop_active: (PT * (1.3 + 0.5 * LOAD) + 0.015 * AHEAD + 0.057 * min(WAIT2, 9) + 0.16 *
      LWKR + 0.0089 * TAIL + 0.22 * QWKR / NIQ) * (2.2 + 1 * EASE) / (W + 0.46 * NLOAD * (NPT + 3)
      / (4.7 + WAIT * WAIT)) + 0.61 * SPARE + 0.04 * min(WAIT, 3) + DELAY * (0.62 + 23 * LOAD *
      LOAD)
