# @package _global_
# Finds the shipped rule for the flow time in a job shop that begins with hundreds of jobs.
defaults:
  - _discovered
  - override /problem: job_shop

name: discovered_shop_flowtime_longest
problem:
  objective: flowtime
  weighted: true
  n: [150, 400]
  machines: [5, 10]
discover:
  budget: 100
  terms: 8
  fewest_terms: 8
  gradient: noisy
  longer: 4
  terminals: [PT, NPT, WKR, TAIL, NOR, W, PTW, DELAY]
  rounds: 8
