# @package _global_
# Regenerates the rule that `evolved=v2` applies for a batch of jobs' flow time.
defaults:
  - override /method: dynamic
  - override /problem: job_shop

name: evolved_shop_flowtime
seed: 1998
runs: 1
active: true
problem:
  objective: flowtime
  n: [10, 30]
  machines: [5, 10]
  release_spread: [0.0, 0.5]
  weighted: true
  replications: 32
  validation_replications: 20
  test_replications: 1
gp:
  population_size: 100
  generations: 15
  batch_size: 16
  max_size: 90
  max_depth: 18
  mutation_depth: 1
  terminals: [PT, NPT, WKR, TAIL, NOR, NIQ, WIQ, NINQ, WAIT, WAIT2, EWT, QWKR, LOAD, NLOAD, LWKR,
    MEANLOAD, W, PTW, DELAY, const]  # none that reads a due date
  # The constants were fitted on generated shops of other seeds.
  initial_programs:
    - >-
      jobshop_active: (PT * (2.9 + 0.8 * LOAD) + 0.039 * min(WAIT2, 9) + 0.54 * LWKR + 0.033 *
      TAIL + 0.3 * QWKR / NIQ) / (W + 0.41 * NLOAD * (NPT + 3) / (6.9 + WAIT * WAIT)) + 0.23 *
      min(WAIT, 3) + DELAY * (3 + 12 * LOAD * LOAD)
