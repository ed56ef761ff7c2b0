trials: 50        # the first is the method's defaults; raise it to extend a study
seeds: 10         # runs of a trial that is not pruned
final_seeds: 30   # fresh runs of the winner and of the defaults, on the test instances
budget: null      # evaluations per run; null: gp.population_size × (gp.generations + 1)
sampler: tpe      # or random
pruner: wilcoxon  # or median, or none
concurrency: 8    # the most trials that are open at once
storage: null     # an Optuna database URL; null: study.jsonl in `out`

# The problem to tune on, as overrides. Choosing `problem=…` sets all of them aside.
problem: []

# For each gp key, a range or a list of choices. A range of whole numbers yields whole numbers.
space:
  population_size: {low: 10, high: 1000, log: true}  # the generations follow from the budget
  tournament_size: {low: 2, high: 20, log: true}
  # The rates are drawn as weights, then scaled to add up to 1.
  crossover_rate: {low: 0.0, high: 1.0}
  subtree_mutation_rate: {low: 0.0, high: 1.0}
  point_mutation_rate: {low: 0.0, high: 1.0}
  elitism: {low: 0, high: 10}
  drop_duplicates: [false, true]
