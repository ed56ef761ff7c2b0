# @package _global_
# ATCS that may wait for a job that is not yet released.
defaults: [atcs, _self_]

method: atcsr
atcs:
  k3: null  # the same for the wait, in mean processing times
