# @package _global_
# Finds the shipped rule for one machine with set-ups by job.
defaults:
  - _discovered
  - override /problem: setups

name: discovered_setups
problem:
  n: [30, 60]
discover:
  budget: 500
  rounds: 26
