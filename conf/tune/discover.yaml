defaults: [_settings, _self_]
sampler: tpe  # a few keys, and runs that vary little
usual:
  other: {trials: 15, seeds: 2}
final_seeds: 5
problem: [discover.budget=30]
space:
  terms: {low: 6, high: 50}
  rounds: {low: 4, high: 40, log: true}
  gradient: [auto, noisy, shaken]
  breeds: [true, false]
