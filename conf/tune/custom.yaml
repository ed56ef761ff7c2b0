# Any method with a `_target_`. Its arguments are what `tune.space` may name.
defaults: [_settings, _self_]
sampler: tpe  # a few arguments, with little noise and perhaps sharp edges
usual:
  other: {seeds: 3}
final_seeds: 10
problem: [problem=setvar3, problem.validation_replications=5, problem.test_replications=10]
