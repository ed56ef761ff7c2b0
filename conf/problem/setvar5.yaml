# The paper's Table 11A. Its own replication keeps it apart from the other set-ups.
defaults: [_generated, _self_]
name: setvar5
replications: [10]
