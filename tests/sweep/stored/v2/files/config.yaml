format: tardy-sweep config
version: 2
command: tardy run -m method=edd,dynamic problem=files problem.path=lists problem.machines=2
  runs=1 gp.population_size=12 gp.generations=1 executor=inline tracking=none report=false
  out=files
axes:
  method:
  - edd
  - dynamic
  problem:
  - files
  problem.path:
  - lists
  problem.machines:
  - 2
  runs:
  - 1
  gp.population_size:
  - 12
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
checksum: 4f970652f548
config:
  seed: 0
  runs: 1
  time_limit: null
  select: validation
  lookahead: 1
  plugins: []
  optimum:
    time_limit: 60
    rounds: 300
  name: null
  out: files
  report: false
  method: edd
  problem:
    name: files
    path: lists
    glob: '*'
    validation_share: 0.2
    test_share: 0.2
    optima: null
    machines: 2
    objective: null
    setups: null
    ignore: null
    format: null
    columns: null
    jobs: null
    start: null
    hours: null
    holidays: null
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
