# @package _global_
# Finds the shipped rule for tardiness in a job shop.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_tardiness
problem:
  objective: tardiness
  weighted: true
  n: [10, 25, 60]
  machines: [5, 10]
  due_factor: [1.3, 2.0, 4.0]
  release_spread: [0.0, 0.3]
discover:
  budget: 130
