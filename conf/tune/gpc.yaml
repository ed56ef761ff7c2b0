defaults: [policy, _self_]
seeds: 5  # each runs on every validation instance
problem: [problem=grid, problem.replications=1]
