format: tardy-sweep config
version: 2
command: tardy run -m method=atcs,dynamic problem=parallel problem.n=6 problem.T=0.6
  problem.R=0.4 problem.machines=2 problem.release_spread=0.5 problem.setup_severity=0.5
  runs=1 gp.population_size=12 gp.generations=1 tracking.detail=run executor=inline
  report=false out=tracked
axes:
  method:
  - atcs
  - dynamic
  problem:
  - parallel
  problem.n:
  - 6
  problem.T:
  - 0.6
  problem.R:
  - 0.4
  problem.machines:
  - 2
  problem.release_spread:
  - 0.5
  problem.setup_severity:
  - 0.5
  runs:
  - 1
  gp.population_size:
  - 12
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
checksum: cb1102498faa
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
  out: tracked
  report: false
  method: atcs
  atcs:
    k1: null
    k2: null
  problem:
    'n': 6
    T: 0.6
    R: 0.4
    machines: 2
    release_spread: 0.5
    setup_severity: 0.5
    families: 0
    recipe: potts
    weighted: true
    objective: tardiness
    replications: 1
    validation_replications: null
    test_replications: null
    name: parallel
  executor:
    name: inline
  tracking:
    enabled: true
    uri: sqlite:///mlflow.db
    experiment: tardy-sweep
    detail: run
