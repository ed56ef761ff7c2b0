# @package _global_
# Regenerates the rule that `evolved=v2` applies for a job shop's makespan.
defaults:
  - override /method: dynamic
  - override /problem: job_shop

name: evolved_shop_makespan
seed: 1998
runs: 1
active: true
problem:
  n: [15, 20, 30, 50]
  machines: [15, 20]
  replications: 63
  validation_replications: 40
  test_replications: 1
gp:
  population_size: 100
  generations: 20
  batch_size: 24
  max_size: 110
  max_depth: 18
  mutation_depth: 1
  terminals: [PT, NPT, WKR, TAIL, NOR, NIQ, WIQ, NINQ, WAIT, WAIT2, EWT, QWKR, LOAD, NLOAD, LWKR,
    MEANLOAD, rWKR, DELAY, const]  # none that reads a due date
  # The constants were fitted on generated shops of other seeds.
  initial_programs:
    - >-
      jobshop_active: PT * (2.5 - 0.49 * LOAD + 0.18 * NIQ) + TAIL * (0.14 - 0.082 * MAXWKR /
      MAXLOAD) - 0.74 * LWKR + min(WAIT, 6.6) * NLOAD * 0.48 - 2.4 * NLOAD * NLOAD * NLOAD + 0.16
      * EWT + 0.11 * min(WAIT2, 8) - 0.05 * NOR - 3.8 * rWKR * rWKR * rWKR + 0.18 * QWKR + DELAY *
      (3.5 + 8.9 * LOAD * LOAD) + 0.21 * max(NWT - PT, 0)
    - >-
      jobshop_active: PT * (3.4 + (-1.2) * LOAD + 0.2 * NIQ) - TAIL * ((-0.22) + 0.41 * MAXWKR /
      MAXLOAD) - 0.44 * LWKR + min(WAIT, 5.2) * (0.78 * NLOAD + 0.16) - 3.3 * NLOAD * NLOAD *
      NLOAD - (-0.025) * NPT - (-0.097) * EWT + 0.23 * min(WAIT2, 8.5) - 0.19 * NOR - 3.5 * rWKR *
      rWKR * rWKR + 0.041 * QWKR - 0.04 * NLOAD * NPT / (2.1 + WAIT) + DELAY * (7 + 15 * LOAD *
      LOAD + (-0.24) * NIQ)
