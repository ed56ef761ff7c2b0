# @package _global_
# Finds the shipped rule for tardiness in a job shop with many jobs, or whose jobs come one by one.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_tardiness_long
problem:
  objective: tardiness
  weighted: true
  n: [20, 80, 300]
  machines: [5, 10]
  due_factor: [1.3, 2.0, 4.0]
  release_spread: [0.0, 0.5, 1.1]
discover:
  budget: 200
  terms: 20
  fewest_terms: 20
  gradient: noisy
  longer: 4
  terminals: [PT, NPT, WKR, TAIL, NOR, W, PTW, SPARE, EASE, DELAY, LOAD, NLOAD, LWKR, WAIT, NIQ]
