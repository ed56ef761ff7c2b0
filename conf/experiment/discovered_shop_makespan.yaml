# @package _global_
# Finds the shipped rule for the makespan of a job shop.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_makespan
problem:
  n: [15, 20, 30, 50]
  machines: [10, 15, 20]
discover:
  budget: 800
  terms: 50
  rounds: 36
