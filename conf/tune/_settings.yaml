sampler: auto      # model, tpe or random. auto is model, but a study begun with tpe goes on with it
trials: null       # the first is the method's defaults; raise it to extend a study
seeds: null        # runs of a trial that is not pruned
pruner: null       # wilcoxon, median or none
# What those three are if null. The model learns most from many trials of few runs.
usual:
  model: {trials: 150, seeds: 3, pruner: none}
  other: {trials: 50, seeds: 10, pruner: wilcoxon}

max_runs: null     # of all trials together; with it, `trials` has no limit unless you give one
max_seconds: null  # after which no trial starts; likewise
final_seeds: 30    # fresh runs of the winner and of the defaults, on the test instances
budget: null       # evaluations per run; null: gp.population_size × (gp.generations + 1)
second_objective: null  # size or seconds: also find the best trade-offs against it
concurrency: 8     # the most trials that are open at once
repeatable: false  # draw trials in rounds of `concurrency`: the same study on any number of workers
storage: null      # an Optuna database URL; null: study.jsonl in `out`

# The problem to tune on, as overrides. Choosing `problem=…` sets all of them aside.
problem: []

# For each key: a range, a list of choices, or for a set {any_of: […], always: […]}.
space: {}
