# The paper's Table 21. Replications 1 to 5 are its set-ups A to E.
defaults: [_generated, _self_]
name: full_grid
