defaults: [dynamic, _self_]
usual:
  model: {trials: 40, seeds: 2}
  other: {trials: 20, seeds: 4}
final_seeds: 10
budget: 3000
problem: []
space:
  population_size: {low: 30, high: 600}
  cut_off: [0.1, 0.2, 0.5]
