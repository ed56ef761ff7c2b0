format: tardy-sweep config
version: 1
command: tardy tune method=formula problem=setvar3 problem.n=6 problem.T=0.6 problem.R=0.4
  tune.trials=2 runs=2 tune.budget=400 tune.storage=sqlite:///studies.db executor=inline
  report=false out=tracked-study
axes:
  method:
  - formula
  problem:
  - setvar3
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  tune.trials:
  - 2
  runs:
  - 2
  tune.budget:
  - 400
  tune.storage:
  - sqlite:///studies.db
  executor:
  - inline
  report:
  - false
  out:
  - tracked-study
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
  runs: 2
  time_limit: null
  select: validation
  optimum:
    time_limit: 60
    rounds: 300
  name: null
  out: tracked-study
  report: false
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
  method: formula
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
  executor:
    name: inline
  tracking:
    enabled: true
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
  storage: sqlite:///studies.db
  problem:
  - problem=setvar3
  - problem.validation_replications=5
  - problem.test_replications=10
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
    insertion_share:
      low: 0.0
      high: 1.0
    initial_max_depth:
      low: 2
      high: 7
    mutation_depth:
      low: 1
      high: 5
    max_depth:
      low: 4
      high: 17
    parsimony:
    - 0.0
    - 1.0e-05
    - 3.0e-05
    - 0.0001
    - 0.0003
