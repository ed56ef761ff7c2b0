# @package _global_
method: atc
atc:
  k: 2.0  # how many mean processing times the rule looks ahead
