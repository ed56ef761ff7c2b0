format: tardy-sweep config
version: 1
command: tardy run -m method=evolved,rule,auto,nbr rule=p+d problem.n=6 problem.T=0.6
  problem.R=0.4 problem.weighted=true executor=inline tracking=none report=false
axes:
  method:
  - evolved
  - rule
  - auto
  - nbr
  rule:
  - p+d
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
  out: null
  report: false
  method: evolved
  problem:
    n: 6
    T: 0.6
    R: 0.4
    replications:
    - 8
    validation_replications: null
    test_replications: null
    weighted: true
    clip_due_dates: false
    name: setvar3
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
