# @package _global_
method: ils
ils:
  rounds: 1000  # each is as many kicks as there are jobs
