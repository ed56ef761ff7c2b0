defaults: [_common, _self_]
usual:  # its runs differ more than those of other methods
  model: {seeds: 4}
  other: {seeds: 16}
problem: [problem=setvar3, problem.validation_replications=5, problem.test_replications=10]
space:
  insertion_share: {low: 0.0, high: 1.0}
  initial_max_depth: {low: 2, high: 7}
  mutation_depth: {low: 1, high: 5}
  max_depth: {low: 4, high: 17}
  parsimony: [0.0, 0.00001, 0.00003, 0.0001, 0.0003]
