format: tardy-sweep config
version: 2
command: tardy run -m method=spt,atc,gpc,dynamic,evolved,rule rule=PT+WINQ problem=job_shop
  problem.n=4 problem.machines=3 problem.replications=2 problem.validation_replications=1
  problem.test_replications=1 problem.objective=tardiness runs=1 gp.population_size=12
  gp.generations=1 executor=inline tracking=none report=false out=job_shop
axes:
  method:
  - spt
  - atc
  - gpc
  - dynamic
  - evolved
  - rule
  rule:
  - PT+WINQ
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
  problem.objective:
  - tardiness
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
  - job_shop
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
checksum: 7f482a0c76db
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
  out: job_shop
  report: false
  method: spt
  active: false
  problem:
    name: job_shop
    'n': 4
    machines: 3
    due_factor: 1.5
    release_spread: 0.0
    objective: tardiness
    weighted: false
    replications: 2
    validation_replications: 1
    test_replications: 1
  executor:
    name: inline
  tracking:
    enabled: false
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: cell
