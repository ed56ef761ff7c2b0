defaults: [policy, _self_]
usual:  # each seed runs on every validation instance
  model: {trials: 80, seeds: 2}
  other: {seeds: 5}
problem: [problem=grid, problem.replications=1]
