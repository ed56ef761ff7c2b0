# @package _global_
# Finds the shipped rule for tardiness in a job shop that begins with hundreds of jobs.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_tardiness_longest
problem:
  objective: tardiness
  weighted: true
  n: [150, 400]
  machines: [5, 10]
  due_factor: [1.5, 4.0]
discover:
  budget: 100
  terms: 8
  fewest_terms: 8
  gradient: noisy
  longer: 4
  terminals: [PT, NPT, WKR, TAIL, NOR, W, PTW, DELAY, SPARE, EASE]
  rounds: 8
