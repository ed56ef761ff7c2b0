format: tardy-sweep config
version: 2
command: tardy run -m method=mdd,sa,gsa,gls,policy,formula,dynamic,exact,dynasearch,atc,evolved
  problem.n=6 problem.T=0.6 problem.R=0.4 runs=1 gp.population_size=12 gp.generations=1
  executor=inline tracking=none report=false out=single
axes:
  method:
  - mdd
  - sa
  - gsa
  - gls
  - policy
  - formula
  - dynamic
  - exact
  - dynasearch
  - atc
  - evolved
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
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
  - single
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
checksum: f7a834e37c7c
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
  out: single
  report: false
  method: mdd
  problem:
    'n': 6
    T: 0.6
    R: 0.4
    replications:
    - 8
    validation_replications: null
    test_replications: null
    weighted: false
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
