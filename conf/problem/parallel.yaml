# Identical machines, with and without release dates and set-ups.
defaults: [_machines, _self_]
name: parallel
machines: [2, 5]
release_spread: [0.0, 0.5]
setup_severity: [0.0, 0.5]
