# The paper's Table 10A. Its own replication keeps it apart from the other set-ups.
defaults: [_generated, _self_]
name: setvar4
replications: [9]
