format: tardy-sweep config
version: 2
method: dynamic
seed: 0
runs: 2
time_limit: null
select: validation
lookahead: 1
plugins: []
optimum:
  time_limit: 0
  rounds: 300
gp:
  population_size: 300
  generations: 2
  tournament_size: 6
  crossover_rate: 0.35
  subtree_mutation_rate: 0.4
  point_mutation_rate: 0.25
  reproduction_rate: 0.0
  insertion_share: 0.6
  initial_min_depth: 1
  initial_max_depth: 4
  mutation_depth: 2
  max_depth: 12
  max_size: 60
  elitism: 8
  parsimony: 0.0001
  drop_duplicates: true
  fitness: relative
  relative_floor: 20.0
  batch_size: 1
  rotate: true
  cut_off: 0.15
  select_on: validation
  initial_programs: []
  terminals: null
  functions:
  - +
  - '-'
  - '*'
  - /
  - min
  - max
  adfs: 0
active: false
problem:
  replications: 2
  validation_replications: 1
  test_replications: 1
  name: job_shop
  'n': 4
  machines: 3
  due_factor: 1.5
  release_spread: 0.0
  objective: makespan
  weighted: false
