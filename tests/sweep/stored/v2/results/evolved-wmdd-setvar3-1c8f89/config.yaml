format: tardy-sweep config
version: 2
command: tardy run -m method=evolved,wmdd lookahead=1,2 problem.n=6 problem.T=0.6
  problem.R=0.4 problem.weighted=true executor=inline tracking=none report=false
axes:
  method:
  - evolved
  - wmdd
  lookahead:
  - 1
  - 2
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  problem.weighted:
  - true
  executor:
  - inline
  tracking:
  - none
  report:
  - false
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
checksum: fa5be5072b9c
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
  out: null
  report: false
  method: evolved
  evolved: v2
  problem:
    'n': 6
    T: 0.6
    R: 0.4
    replications:
    - 8
    validation_replications: null
    test_replications: null
    weighted: true
    clip_due_dates: false
    times: uniform
    due_dates: range
    weights: null
    held_out: null
    name: setvar3
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
