# @package _global_
# Finds the shipped rule for the flow time in a job shop with many jobs, or whose jobs come one by one.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_flowtime_long
problem:
  objective: flowtime
  weighted: true
  n: [20, 80, 300]
  machines: [5, 10]
  release_spread: [0.0, 0.5, 1.1]
discover:
  budget: 150
  terms: 20
  fewest_terms: 20
  gradient: noisy
  longer: 4
  terminals: [PT, NPT, WKR, TAIL, NOR, W, PTW, DELAY, LOAD, NLOAD, LWKR, WAIT, NIQ]
