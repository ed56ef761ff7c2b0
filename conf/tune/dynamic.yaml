defaults: [_common, _self_]
usual:
  model: {trials: 80, seeds: 2}
  other: {trials: 30, seeds: 6}
problem: [problem=setvar3, problem.validation_replications=5, problem.test_replications=10]
space:
  population_size: {low: 50, high: 2000}
  insertion_share: {low: 0.0, high: 1.0}
  initial_max_depth: {low: 2, high: 6}
  mutation_depth: {low: 1, high: 4}
  max_depth: {low: 4, high: 12}
  parsimony: [0.0, 0.00002, 0.0001, 0.0005]
