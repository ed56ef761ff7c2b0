defaults: [_settings, _self_]
space:
  population_size: {low: 10, high: 1000, log: true}  # the generations follow from the budget
  tournament_size: {low: 2, high: 20, log: true}
  # The rates are drawn as weights, then scaled to add up to 1.
  crossover_rate: {low: 0.0, high: 1.0}
  subtree_mutation_rate: {low: 0.0, high: 1.0}
  point_mutation_rate: {low: 0.0, high: 1.0}
  elitism: {low: 0, high: 10}
  drop_duplicates: [false, true]
