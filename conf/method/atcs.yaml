# @package _global_
method: atcs
atcs:  # null estimates a value from the instance
  k1: null  # how many mean processing times of slack divide the priority by e
  k2: null  # the same for a set-up, in mean set-ups
