format: tardy-sweep config
version: 2
command: tardy tune method=dynamic problem=job_shop problem.n=4 problem.machines=3
  problem.replications=2 problem.validation_replications=1 problem.test_replications=1
  tune.trials=2 tune.seeds=2 tune.final_seeds=2 tune.budget=1000 gp.batch_size=1 tune.storage=sqlite:///studies.db
  executor=inline report=false out=tracked-study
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
  tune.trials:
  - 2
  tune.seeds:
  - 2
  tune.final_seeds:
  - 2
  tune.budget:
  - 1000
  gp.batch_size:
  - 1
  tune.storage:
  - sqlite:///studies.db
  executor:
  - inline
  report:
  - false
  out:
  - tracked-study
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
checksum: d82f9e864699
config:
  seed: 0
  runs: 2
  time_limit: null
  select: validation
  lookahead: 1
  plugins: []
  optimum:
    time_limit: 0
    rounds: 300
  name: null
  out: tracked-study
  report: false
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
    enabled: true
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
tune:
  trials: 2
  max_runs: null
  max_seconds: null
  seeds: 2
  final_seeds: 2
  budget: 1000
  sampler: model
  pruner: none
  second_objective: null
  concurrency: 8
  repeatable: false
  storage: sqlite:///studies.db
  problem: []
  space:
    population_size:
      low: 30
      high: 600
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
      high: 6
    mutation_depth:
      low: 1
      high: 4
    max_depth:
      low: 4
      high: 12
    parsimony:
    - 0.0
    - 0.0001
    - 0.0005
    - 0.002
    cut_off:
    - 0.05
    - 0.15
    - 0.4
