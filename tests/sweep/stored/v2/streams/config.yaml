format: tardy-sweep config
version: 2
command: tardy run -m method=wcovert,dynamic,evolved problem=dynamic_shop problem.machines=3
  'problem.operations=[2,3]' problem.warm_up=10 problem.n=40 problem.due_factor=1.5
  problem.replications=2 problem.validation_replications=1 problem.test_replications=1
  runs=1 gp.population_size=12 gp.generations=1 executor=inline tracking=none report=false
  out=streams
axes:
  method:
  - wcovert
  - dynamic
  - evolved
  problem:
  - dynamic_shop
  problem.machines:
  - 3
  problem.operations:
  - - 2
    - 3
  problem.warm_up:
  - 10
  problem.n:
  - 40
  problem.due_factor:
  - 1.5
  problem.replications:
  - 2
  problem.validation_replications:
  - 1
  problem.test_replications:
  - 1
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
  - streams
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
checksum: d530317fa366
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
  out: streams
  report: false
  method: wcovert
  active: false
  problem:
    name: dynamic_shop
    machines: 3
    utilisation: 0.85
    due_factor: 1.5
    operations:
    - 2
    - 3
    weights:
    - 1
    - 2
    - 2
    - 2
    - 4
    warm_up: 10
    'n': 40
    objective: weighted_tardiness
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
