# @package _global_
# Finds the shipped rule for the flow time in a job shop.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_flowtime
problem:
  objective: flowtime
  weighted: true
  n: [10, 25, 60]
  machines: [5, 10]
  release_spread: [0.0, 0.3]
discover:
  budget: 130
