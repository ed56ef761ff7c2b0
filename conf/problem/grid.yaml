# The paper's Table 3.
defaults: [_generated, _self_]
name: grid
replications: 5
