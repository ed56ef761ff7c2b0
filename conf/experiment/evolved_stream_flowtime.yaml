# @package _global_
# Regenerates the rule that `evolved=v2` applies for flow time when jobs arrive one by one.
defaults:
  - override /method: dynamic
  - override /problem: dynamic_shop

name: evolved_stream_flowtime
seed: 1998
runs: 1
problem:
  objective: weighted_flowtime
  utilisation: [0.85, 0.95]
  warm_up: 400
  n: 1000
  replications: 13
  validation_replications: 6
  test_replications: 1
gp:
  population_size: 80
  generations: 12
  batch_size: 2
  max_size: 70
  max_depth: 18
  mutation_depth: 1
  terminals: [PT, NPT, WKR, TAIL, NOR, NIQ, WIQ, NINQ, WAIT, WAIT2, EWT, QWKR, LOAD, NLOAD, LWKR,
    MEANLOAD, W, PTW, AHEAD, const]  # none that reads a due date
  # The constants were fitted on generated shops of other seeds.
  initial_programs:
    - >-
      jobshop: (PT + (1.7 * AHEAD + 0.79 * min(WAIT2, 9) + 0.14 * LWKR + 0.19 * PT * WAIT + 0.12 *
      WKR) / (NIQ * 2 + LOAD * 1.4 + 1.9)) / (W + 0.61 * NLOAD * (NPT + 3) / (3.6 + WAIT * WAIT))
