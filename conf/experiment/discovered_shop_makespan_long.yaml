# @package _global_
# Finds the shipped rule for the makespan of a job shop with many jobs, or with release dates.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_makespan_long
problem:
  n: [15, 50, 150]
  machines: [5, 10, 20]
  release_spread: [0.0, 0.5, 1.0]
discover:
  budget: 100
  terms: 20
  fewest_terms: 20
  gradient: noisy
  bounded: true
  longer: 4
  terminals: [PT, NPT, WKR, TAIL, NOR, DELAY, LOAD, NLOAD, LWKR, rWKR, WAIT, WAIT2, NIQ, NINQ]
