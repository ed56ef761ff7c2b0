format: tardy-sweep config
version: 1
command: tardy run own.yaml executor=inline tracking=none report=false out=own
axes:
  method:
  - dynamic
  problem:
  - full_grid
  problem.n:
  - &id001
    - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  runs:
  - 1
  gp.generations:
  - 1
  gp.population_size:
  - 8
  gp.adfs:
  - 1
  executor:
  - inline
  tracking:
  - none
  report:
  - false
  out:
  - own
versions:
  python: 3.11.7
  tardy-sweep: 0.1.0
  numpy: 2.4.6
  numba: 0.68.1
  hydra-core: 1.3.8
  ray: 2.61.0
  mlflow: 3.18.2
  optuna: 5.1.0
  kernels: 78f18a915880bb17
config:
  seed: 0
  runs: 1
  time_limit: null
  select: validation
  optimum:
    time_limit: 60
    rounds: 300
  name: null
  out: own
  report: false
  gp:
    population_size: 8
    generations: 1
    tournament_size: 5
    crossover_rate: 0.5
    subtree_mutation_rate: 0.3
    point_mutation_rate: 0.2
    reproduction_rate: 0.0
    insertion_share: 0.5
    initial_min_depth: 1
    initial_max_depth: 4
    mutation_depth: 2
    max_depth: 10
    max_size: 45
    elitism: 5
    parsimony: 2.0e-05
    drop_duplicates: true
    fitness: relative
    relative_floor: 20.0
    batch_size: null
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
    adfs: 1
  method: dynamic
  problem:
    n: *id001
    T: 0.6
    R: 0.4
    replications: 1
    validation_replications: null
    test_replications: null
    weighted: false
    clip_due_dates: false
    name: full_grid
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
