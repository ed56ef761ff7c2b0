format: tardy-sweep config
version: 1
command: tardy run -m method=edd,formula problem.n=6 problem.T=0.6 problem.R=0.4 runs=1
  gp.population_size=8 gp.generations=1 tracking.detail=run executor=inline report=false
  out=tracked
axes:
  method:
  - edd
  - formula
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  runs:
  - 1
  gp.population_size:
  - 8
  gp.generations:
  - 1
  tracking.detail:
  - run
  executor:
  - inline
  report:
  - false
  out:
  - tracked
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
  out: tracked
  report: false
  method: edd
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
    detail: run
