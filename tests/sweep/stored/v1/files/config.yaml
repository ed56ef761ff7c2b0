format: tardy-sweep config
version: 1
command: tardy run -m method=mdd,formula problem=files problem.path=lists runs=1 gp.population_size=8
  gp.generations=1 executor=inline tracking=none report=false out=files
axes:
  method:
  - mdd
  - formula
  problem:
  - files
  problem.path:
  - lists
  runs:
  - 1
  gp.population_size:
  - 8
  gp.generations:
  - 1
  executor:
  - inline
  tracking:
  - none
  report:
  - false
  out:
  - files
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
  out: files
  report: false
  method: mdd
  problem:
    name: files
    path: lists
    glob: '*'
    validation_share: 0.2
    test_share: 0.2
    format: null
    columns: null
    jobs: null
    start: null
    unit: null
    sheet: null
    dates: null
    decimal: null
    encoding: null
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
