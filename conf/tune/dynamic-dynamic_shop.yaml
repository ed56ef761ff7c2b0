defaults: [dynamic, _self_]
usual:
  model: {trials: 40, seeds: 2}
  other: {trials: 20, seeds: 4}
final_seeds: 10
budget: 3000
problem: []
space:
  population_size: {low: 30, high: 600}
  parsimony: [0.0, 0.0001, 0.0005, 0.002]
  cut_off: [0.05, 0.15, 0.4]
