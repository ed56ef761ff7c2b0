# A class of your own. Further keys, as in +problem.items=500, are its arguments.
name: custom
_target_: ???  # MODULE.CLASS
replications: null  # how many instances to draw, or a list of their numbers; null is 10
validation_replications: null  # null: the same as `replications`
test_replications: null  # null: the same as `replications`
max_pass_seconds: null  # a pass that takes longer fails its run, and is named
