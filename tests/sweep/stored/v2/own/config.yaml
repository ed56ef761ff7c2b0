format: tardy-sweep config
version: 2
command: tardy run own.yaml executor=inline tracking=none report=false out=own
axes:
  method:
  - dynamic
  problem:
  - job_shop
  problem.n:
  - 4
  problem.machines:
  - 3
  problem.replications:
  - 2
  problem.validation_replications:
  - 1
  problem.test_replications:
  - 1
  runs:
  - 1
  gp.generations:
  - 1
  gp.population_size:
  - 12
  gp.batch_size:
  - 1
  executor:
  - inline
  tracking:
  - none
  report:
  - false
  out:
  - own
folders:
- '{folder}'
versions:
  python: 3.11.7
  tardy-sweep: 0.2.0
  numpy: 2.4.6
  numba: 0.68.1
  hydra-core: 1.3.8
  ray: 2.61.0
  mlflow: 3.18.2
  optuna: 5.1.0
  kernels: 48192f5cdc9a62c0
checksum: 3d8487c4c15c
config:
  seed: 0
  runs: 1
  time_limit: null
  select: validation
  lookahead: 1
  plugins: []
  optimum:
    time_limit: 0
    rounds: 300
  name: null
  out: own
  report: false
  gp:
    population_size: 12
    generations: 1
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
  method: dynamic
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
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
