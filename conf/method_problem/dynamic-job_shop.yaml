# @package _global_
# Each generation meets fresh shops, and the generations' champions meet on validation.
runs: 2
optimum:
  time_limit: 0  # a search on each training shop would take longer than the training
gp:
  batch_size: 20
  rotate: true
problem:
  replications: 820
  validation_replications: 100
  test_replications: 20
