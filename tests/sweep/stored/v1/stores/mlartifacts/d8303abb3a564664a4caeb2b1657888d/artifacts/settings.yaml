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
  population_size: 200
  generations: 1
  tournament_size: 4
  crossover_rate: 0.5
  subtree_mutation_rate: 0.5
  point_mutation_rate: 0.0
  reproduction_rate: 0.0
  insertion_share: 0.0
  initial_min_depth: 2
  initial_max_depth: 6
  mutation_depth: 4
  max_depth: 17
  max_size: null
  elitism: 0
  parsimony: 0.0
  drop_duplicates: false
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
