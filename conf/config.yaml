defaults:
  - _self_
  - method: formula
  - problem: setvar3
  - executor: local
  - tracking: mlflow
  - experiment: null

seed: 0            # the root of every instance and every run
runs: 1            # independent runs per cell; per instance for gpc, gls, gsa, sa and dynasearch
independent_seeds: false  # give each cell seeds of its own; otherwise cells share random numbers
time_limit: null   # seconds per run; a run that reaches it depends on the machine's speed
select: validation # the split that picks a trained method's best run: validation or train
lookahead: 1       # how many candidates a dispatching rule tries out at each decision
plugins: []        # your own modules that add terminals, functions or a fitness

optimum:
  time_limit: 60   # seconds per instance; 0 seeks no optima, and measures use the best value known
  rounds: 300      # of the local search, where no exact method applies

name: null         # of the MLflow run and the default folder
out: null          # default: results/<name>-<hash of the config>
report: true       # write report.html and tables/
baseline: null     # the variant or hand-made rule that the others are tested against; null: the first
champions: true    # also score each generation's best rule on the validation and test instances
studies: {}        # named sweeps that make up an experiment, each a list of overrides
