# One machine with set-ups between jobs, in the classes of Cicirello's benchmark.
defaults: [_machines, _self_]
name: setups
n: 60
setup_severity: [0.25, 0.75]
recipe: lee
replications: 3
