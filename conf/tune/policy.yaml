defaults: [_common, _self_]
problem:
  - problem=full_grid
  - problem.n=50
  - problem.validation_replications=5
  - problem.test_replications=10
space:
  # Null is the paper's depth for n.
  initial_max_depth: [null, 4, 5, 7]
  mutation_depth: [null, 0, 1, 2, 3]
  parsimony: [0.0, 0.00001, 0.0001]
