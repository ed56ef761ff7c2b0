# @package _global_
method: dynasearch
dynasearch:
  rounds: 1000  # kicks, each followed by a descent
