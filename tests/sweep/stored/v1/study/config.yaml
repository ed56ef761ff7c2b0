format: tardy-sweep config
version: 1
command: tardy tune method=gpc problem=grid problem.n=6 problem.T=0.6 problem.R=0.4
  problem.replications=2 tune.trials=2 runs=2 executor=inline tracking=none report=false
  tune.budget=400 out=study
axes:
  method:
  - gpc
  problem:
  - grid
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  problem.replications:
  - 2
  tune.trials:
  - 2
  runs:
  - 2
  executor:
  - inline
  tracking:
  - none
  report:
  - false
  tune.budget:
  - 400
  out:
  - study
versions:
  python: 3.11.7
  tardy-sweep: 0.1.0
  numpy: 2.4.6
  numba: 0.68.1
  hydra-core: 1.3.8
  ray: 2.61.0
  mlflow: 3.18.2
  optuna: 5.1.0
  kernels: 09831485506028f6
config:
  seed: 0
  runs: 2
  time_limit: null
  select: validation
  optimum:
    time_limit: 60
    rounds: 300
  name: null
  out: study
  report: false
  gp:
    population_size: 200
    generations: 1
    tournament_size: 4
    crossover_rate: 0.0
    subtree_mutation_rate: 0.8
    point_mutation_rate: 0.2
    reproduction_rate: 0.0
    insertion_share: 0.0
    initial_min_depth: null
    initial_max_depth: null
    mutation_depth: null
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
    - PROGN2
    - PROGN3
    adfs: 0
  method: gpc
  problem:
    n: 6
    T: 0.6
    R: 0.4
    replications: 2
    validation_replications: null
    test_replications: null
    weighted: false
    clip_due_dates: false
    name: grid
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
tune:
  trials: 2
  seeds: 2
  final_seeds: 2
  budget: 400
  sampler: tpe
  pruner: wilcoxon
  concurrency: 8
  storage: null
  problem:
  - problem=grid
  - problem.replications=1
  space:
    population_size:
      low: 10
      high: 1000
      log: true
    tournament_size:
      low: 2
      high: 20
      log: true
    crossover_rate:
      low: 0.0
      high: 1.0
    subtree_mutation_rate:
      low: 0.0
      high: 1.0
    point_mutation_rate:
      low: 0.0
      high: 1.0
    elitism:
      low: 0
      high: 10
    drop_duplicates:
    - false
    - true
    initial_max_depth:
    - null
    - 4
    - 5
    - 7
    mutation_depth:
    - null
    - 0
    - 1
    - 2
    - 3
    parsimony:
    - 0.0
    - 1.0e-05
    - 0.0001
