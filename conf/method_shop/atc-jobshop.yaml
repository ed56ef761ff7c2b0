# @package _global_
defaults: [others-jobshop, _self_]
atc:
  k: 3.0  # how many of the queue's mean operations the rule looks ahead
