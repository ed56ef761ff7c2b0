format: tardy-sweep config
version: 1
method: formula
seed: 0
runs: 2
time_limit: null
select: validation
optimum:
  time_limit: 60
  rounds: 300
gp:
  population_size: 50
  generations: 7
  tournament_size: 16
  crossover_rate: 0.5135
  subtree_mutation_rate: 0.0762
  point_mutation_rate: 0.4103
  reproduction_rate: 0.0
  insertion_share: 0.255
  initial_min_depth: 2
  initial_max_depth: 3
  mutation_depth: 2
  max_depth: 7
  max_size: null
  elitism: 6
  parsimony: 0.0
  drop_duplicates: true
  fitness: absolute
  relative_floor: 20.0
  batch_size: null
  select_on: train
  initial_programs: []
  terminals: null
  functions:
  - +
  - '-'
  - '*'
  - /
  adfs: 0
problem:
  n: 6
  T: 0.6
  R: 0.4
  replications:
  - 8
  validation_replications: null
  test_replications: null
  weighted: false
  clip_due_dates: false
  name: setvar3
